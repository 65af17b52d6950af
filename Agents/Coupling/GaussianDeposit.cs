using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Angio.Fields;

namespace Angio.Agents;

/// <summary>
/// Each agent is spread over the voxels around its own as exp(-(x / width)^2) along every axis, over the integral of that in unbounded space.
/// It reaches three widths along each axis, and what falls outside the grid is lost. Each thread owns a slab of the grid and adds to it
/// in the agents' order, a vector of voxels at a time.
/// </summary>
internal sealed unsafe class GaussianDeposit
{
    private const int FarthestReach = 128;
    private readonly Model _model;
    private readonly Field _field;
    private readonly FieldLayout _layout;
    private readonly Table _agents;
    private readonly string _phase;
    private readonly Func<int, Vector4> _source;
    private readonly PinnedList<Vector4> _sources = new("a deposit");
    private readonly Vector3 _widths;
    private readonly double _peak = 1;
    private readonly int[] _reach = new int[3];
    private long _freshAt = -1;

    private GaussianDeposit(Model model, Table agents, Vector3 widths, Func<int, Vector4> source)
    {
        (_model, _agents, _widths, _source, _phase) = (model, agents, widths, source, $"{agents.Population} to voxels");
        for (int axis = 0; axis < model.Grid.Dimensions; axis++)
        {
            _peak /= Math.Sqrt(Math.PI) * Require.Positive(widths[axis], "spread");
            _reach[axis] = Math.Ceiling(3.0 * widths[axis] / model.Grid[axis].Spacing - 1e-5)
                is <= FarthestReach
                    and var reach
                ? (int)reach
                : throw new InputException(
                    FormattableString.Invariant(
                        $"A spread of {widths[axis]} reaches over {FarthestReach} voxels from each agent. Use a smaller one, or let a field diffuse."
                    )
                );
        }

        _field = FieldSet.Of(model).Derive(agents.Population);
        (_layout, _field.Refresh) = (_field.Layout, Refresh);
    }

    /// <param name="model">The model.</param>
    /// <param name="agents">Their table.</param>
    /// <param name="width">The Gaussian's width.</param>
    /// <param name="position">Where the agent in a row is; null for one that does not count.</param>
    public static Expr Of(Model model, Table agents, double width, Func<int, Vector3?> position) =>
        Of(model, agents, new Vector3((float)width), row =>
            position(row) is { } point ? new Vector4(point, 1) : default
        );

    /// <param name="model">The model.</param>
    /// <param name="agents">Their table.</param>
    /// <param name="widths">The Gaussian's width along each axis.</param>
    /// <param name="source">Where the agent in a row is, and as the fourth number the amount that it spreads.</param>
    public static Expr Of(Model model, Table agents, Vector3 widths, Func<int, Vector4> source) =>
        new GaussianDeposit(model, agents, widths, source)._field;

    private void Refresh()
    {
        if (_freshAt == _model.Schedule.Revision)
        {
            return;
        }

        byte* values = _field.Array.ForWriting();
        using var timed = _model.Profiler.Enter(_phase);
        var sources = _sources.Scratch(_agents.Count);
        _model.Workers.ForBlocks(_agents.Count, block =>
        {
            for (int row = block.Start; row < block.End; row++)
            {
                sources[row] = _source(row);
            }
        });

        int layers = _layout.Nz > 1 ? _layout.Nz : _layout.Ny,
            slabs = Math.Min(layers, _model.Workers.Count);
        _model.Workers.For(slabs, (slab, _) =>
        {
            int first = Workers.Share(layers, slab, slabs),
                end = Workers.Share(layers, slab + 1, slabs);
            var (low, high) =
                _layout.Nz > 1
                    ? (new Voxel(0, 0, first), new Voxel(0, _layout.Ny - 1, end - 1))
                    : (new Voxel(0, first), new Voxel(0, end - 1));
            if (_layout.IsDouble)
            {
                FillSlab((double*)values, low, high);
            }
            else
            {
                FillSlab((float*)values, low, high);
            }
        });
        _freshAt = _model.Schedule.Revision;
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillSlab<T>(T* values, Voxel low, Voxel high)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Room = 2 * FarthestReach + 48;
        T* x = stackalloc T[3 * Room],
            y = x + Room,
            z = y + Room;
        int start = _layout.Offset(0, low.J, low.K),
            lanes = Vector512<T>.Count,
            strideY = _layout.StrideY;
        new Span<T>(values + start, _layout.Offset(0, high.J, high.K) + strideY - start).Clear();
        foreach (var source in _sources.Span)
        {
            var (i, j, k) = _layout.VoxelOf(source.AsVector3());
            int firstJ = Math.Max(j - _reach[1], low.J),
                lastJ = Math.Min(j + _reach[1], high.J),
                firstK = Math.Max(k - _reach[2], low.K),
                lastK = Math.Min(k + _reach[2], high.K);
            if (source.W == 0 || firstJ > lastJ || firstK > lastK)
            {
                continue;
            }

            int firstI = Math.Max(i - _reach[0], 0),
                lastI = Math.Min(i + _reach[0], _layout.Nx - 1),
                aligned = firstI & -lanes;
            Profile(0, source.X, aligned, firstI, lastI, x);
            Profile(1, source.Y, firstJ, firstJ, lastJ, y);
            Profile(2, source.Z, firstK, firstK, lastK, z);
            for (int plane = firstK; plane <= lastK; plane++)
            {
                T amount = T.CreateTruncating(_peak * source.W) * z[plane - firstK];
                for (int column = aligned; column <= lastI; column += lanes)
                {
                    var along = Vector512.Load(x + column - aligned) * amount;
                    T* at = values + _layout.Offset(column, firstJ, plane);
                    for (int row = 0; row <= lastJ - firstJ; row++, at += strideY)
                    {
                        LaneMath.MultiplyAdd(along, Vector512.Create(y[row]), Vector512.Load(at)).Store(at);
                    }
                }
            }
        }
    }

    /// <summary>The Gaussian along one axis at the centres of the voxels from <paramref name="start"/> on, and zero outside those from first to last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Profile<T>(int axis, float position, int start, int first, int last, T* into)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (axis >= _layout.Grid.Dimensions)
        {
            *into = T.One;
            return;
        }

        // Counted from the agent's own voxel, so that a value does not depend on where a slab begins.
        var along = _layout.Grid[axis];
        double place = (position - along.Min) / along.Spacing - 0.5,
            whole = Math.Floor(place);
        for (int voxel = start; voxel <= last; voxel += Vector512<T>.Count)
        {
            var steps = Vector512<T>.Indices + Vector512.Create(T.CreateTruncating(voxel - whole));
            var distance =
                (steps - Vector512.Create(T.CreateTruncating(place - whole)))
                * T.CreateTruncating(along.Spacing / _widths[axis]);
            var exponent = -distance * distance;
            var value =
                typeof(T) == typeof(float)
                    ? LaneMath.Exp(exponent.AsSingle()).As<float, T>()
                    : Vector512.Exp(exponent.AsDouble()).As<double, T>();
            var inside =
                Vector512.GreaterThanOrEqual(steps, Vector512.Create(T.CreateTruncating(first - whole)))
                & Vector512.LessThanOrEqual(steps, Vector512.Create(T.CreateTruncating(last - whole)));
            (value & inside).Store(into + voxel - start);
        }
    }
}
