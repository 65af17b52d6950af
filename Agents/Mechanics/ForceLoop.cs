using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Angio.Agents;

/// <summary>Sums the forces on each sorted cell and moves it. Every cell sums its own, so nothing is shared between threads.</summary>
internal sealed unsafe class ForceLoop(Model model, PairForce force, SpatialSort sorted)
{
    private const int RowsPerTask = 16;
    private readonly LaneProgram _law = force.Compile();
    private readonly PinnedList<float> _uniforms = new("a force law");
    private readonly Candidates[] _candidates =
    [
        .. Enumerable.Range(0, model.Workers.Count).Select(_ => new Candidates()),
    ];
    private Action<ForceLoop, Candidates, int, int, int>? _sumRow;
    private Body* _moved;
    private float _mobility;
    private float _longestMove;
    private volatile bool _allFinite;

    /// <summary>Writes each cell's new body to its sorted place.</summary>
    public void Move(Body* moved, double dt) => Run(moved, dt);

    /// <summary>Writes the force on each cell, as a position, to its sorted place.</summary>
    public void Sum(Body* forces) => Run(forces, dt: 0);

    private void Run(Body* moved, double dt)
    {
        _sumRow ??= LaneCompiler.Bind<float, PairLanes, Action<ForceLoop, Candidates, int, int, int>>(
            _law,
            typeof(ForceLoop),
            nameof(SumRow)
        );
        _law.ReadUniforms(_uniforms);
        _moved = moved;
        (_mobility, _longestMove, _allFinite) = (
            (float)(dt / force.Viscosity),
            (float)Math.Min(force.MaxSpeed * dt, force.MaxDisplacement),
            true
        );
        int rows = sorted.BinsY * sorted.BinsZ;
        model.Workers.For((rows + RowsPerTask - 1) / RowsPerTask, (task, thread) =>
        {
            for (int row = task * RowsPerTask; row < Math.Min(rows, (task + 1) * RowsPerTask); row++)
            {
                PrepareAndMove(row, _candidates[thread]);
            }
        });
        if (!_allFinite)
        {
            throw new SimulationException(
                "A force between cells is infinite or not a number. Check the force law, or shorten the step."
            );
        }
    }

    private SpatialSort Sorted => sorted;

    private Grid Grid => model.Grid;

    private void PrepareAndMove(int row, Candidates candidates)
    {
        var starts = new ReadOnlySpan<int>(sorted.Starts + row * sorted.BinsX, sorted.BinsX + 1);
        if (starts[0] != starts[^1])
        {
            int firstBin = starts.IndexOfAnyExcept(starts[0]) - 1,
                lastBin = starts.LastIndexOfAnyExcept(starts[^1]);
            candidates.Merge(sorted, row % sorted.BinsY, row / sorted.BinsY, firstBin, lastBin);
            _sumRow!(this, candidates, row, firstBin, lastBin);
            if (_mobility > 0)
            {
                Displace(starts[0], starts[^1]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumRow<TLaw>(ForceLoop loop, Candidates candidates, int row, int firstBin, int lastBin)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        var sorted = loop.Sorted;
        int* cells = sorted.Starts + row * sorted.BinsX,
            near = candidates.Starts;
        float* xs = sorted.X,
            ys = sorted.Y,
            zs = sorted.Z,
            radii = sorted.Radius,
            others = candidates.X;
        nint stride = candidates.Stride;
        Body* moved = loop._moved;
        var pairs = new PairLanes { Uniforms = loop._uniforms.Start };
        for (int bin = firstBin; bin <= lastBin; bin++)
        {
            for (int cell = cells[bin]; cell < cells[bin + 1]; cell++)
            {
                Vector512<float> x = Vector512.Create(xs[cell]),
                    y = Vector512.Create(ys[cell]),
                    z = Vector512.Create(zs[cell]),
                    fx = default,
                    fy = default,
                    fz = default;
                pairs.Radius = Vector512.Create(radii[cell]);

                // Lanes past the end hold cells two bins away or more, which the law's range excludes.
                for (
                    float* other = others + near[bin - 1], end = others + near[bin + 2];
                    other < end;
                    other += Vector512<float>.Count
                )
                {
                    Vector512<float> dx = x - Vector512.Load(other),
                        dy = y - Vector512.Load(other + stride),
                        dz = z - Vector512.Load(other + 2 * stride);
                    pairs.Distance = Vector512.Sqrt(
                        Vector512.MultiplyAddEstimate(dx, dx, Vector512.MultiplyAddEstimate(dy, dy, dz * dz))
                    );
                    pairs.OtherRadius = Vector512.Load(other + 3 * stride);
                    default(TLaw).Run(ref pairs);
                    fx = Vector512.MultiplyAddEstimate(pairs.ForceOverDistance, dx, fx);
                    fy = Vector512.MultiplyAddEstimate(pairs.ForceOverDistance, dy, fy);
                    fz = Vector512.MultiplyAddEstimate(pairs.ForceOverDistance, dz, fz);
                }

                Sums(fx, fy, fz).Store((float*)(moved + cell));
            }
        }
    }

    /// <summary>The sums of three vectors' lanes, as x, y, z and 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Sums(Vector512<float> x, Vector512<float> y, Vector512<float> z)
    {
        Vector256<float> a = x.GetLower() + x.GetUpper(),
            b = y.GetLower() + y.GetUpper(),
            c = z.GetLower() + z.GetUpper();
        if (!Avx.IsSupported)
        {
            return Vector128.Create(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), 0);
        }

        Vector256<double> ab = (Avx.UnpackLow(a, b) + Avx.UnpackHigh(a, b)).AsDouble(),
            c0 = (Avx.UnpackLow(c, default) + Avx.UnpackHigh(c, default)).AsDouble();
        var halves = Avx.UnpackLow(ab, c0).AsSingle() + Avx.UnpackHigh(ab, c0).AsSingle();
        return halves.GetLower() + halves.GetUpper();
    }

    /// <summary>Turns the forces that were left in the cells' places into their new bodies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Displace(int first, int end)
    {
        var unwalled = Vector128.GreaterThanOrEqual(Vector128<float>.Indices, Vector128.Create((float)Grid.Dimensions));
        Vector128<float> low = Grid.Low.AsVector128(),
            high = Grid.High.AsVector128(),
            faults = default;
        float* xs = sorted.X,
            ys = sorted.Y,
            zs = sorted.Z,
            radii = sorted.Radius;
        for (int cell = first; cell < end; cell++)
        {
            var move = Vector128.Load((float*)(_moved + cell)) * _mobility;
            if (float.IsFinite(_longestMove))
            {
                move *= float.MinNative(_longestMove / MathF.Sqrt(Vector128.Dot(move, move)), 1);
            }

            // A component that would carry the sphere through a wall is dropped.
            Vector128<float> body = Vector128.Create(xs[cell], ys[cell], zs[cell], radii[cell]),
                radius = Vector128.Create(radii[cell]),
                moved = body + move;
            var blocked =
                (Vector128.GreaterThan(moved + radius, high) & Vector128.GreaterThan(moved, body))
                | (Vector128.LessThan(moved - radius, low) & Vector128.LessThan(moved, body));
            Vector128.ConditionalSelect(blocked | unwalled, body, moved).Store((float*)(_moved + cell));
            faults |= move - move;
        }

        if (faults.AsInt32() != Vector128<int>.Zero)
        {
            _allFinite = false;
        }
    }

    internal struct PairLanes : ILanes<float>
    {
        public float* Uniforms;
        public Vector512<float> Distance;
        public Vector512<float> Radius;
        public Vector512<float> OtherRadius;
        public Vector512<float> ForceOverDistance;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector512<float> Input(int slot) =>
            slot == 0 ? Distance
            : slot == 1 ? Radius
            : OtherRadius;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector512<float> Uniform(int slot) => Vector512.Create(Uniforms[slot]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Output(int slot, Vector512<float> value) => ForceOverDistance = value;
    }
}
