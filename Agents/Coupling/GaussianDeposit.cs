using System.Numerics;
using Angio.Fields;

namespace Angio.Agents;

/// <summary>
/// Each agent is spread over the voxels around its own as exp(-r^2 / width^2), over the integral of that in unbounded space.
/// It reaches three widths along each axis, and what falls outside the grid is lost.
/// </summary>
internal sealed class GaussianDeposit
{
    private const int FarthestReach = 64;
    private readonly FieldLayout _layout;
    private readonly double _width;
    private readonly float _peak;
    private readonly int[] _reach;

    private GaussianDeposit(FieldLayout layout, double width)
    {
        var grid = layout.Grid;
        (_layout, _width, _peak) = (layout, width, (float)(grid.VoxelVolume / Math.Pow(Math.Sqrt(Math.PI) * width, grid.Dimensions)));
        _reach = [.. Enumerable.Range(0, 3).Select(axis => axis < grid.Dimensions ? (int)Math.Ceiling(3 * width / grid[axis].Spacing - 1e-9) : 0)];
        if (_reach.Max() > FarthestReach)
        {
            throw new InputException(FormattableString.Invariant($"A spread of {width} reaches over {FarthestReach} voxels from each agent. Use a smaller one, or let a field diffuse."));
        }
    }

    /// <param name="model">The model.</param>
    /// <param name="agents">Their table.</param>
    /// <param name="width">The Gaussian's width.</param>
    /// <param name="position">Where the agent in a row is; null for one that does not count.</param>
    public static Expr Of(Model model, Table agents, double width, Func<int, Vector3?> position)
    {
        var gaussian = new GaussianDeposit(FieldSet.Of(model).Layout, Require.Positive(width, "spread"));
        return Deposit.Of(model, agents.Population, () => agents.Count, (block, into) =>
        {
            for (int row = block.Start; row < block.End; row++)
            {
                if (position(row) is { } point)
                {
                    gaussian.Spread(point, into);
                }
            }
        });
    }

    private void Spread(Vector3 point, Contributions into)
    {
        var (i, j, k) = _layout.VoxelOf(point);
        var x = Profile(0, i, point.X, stackalloc float[2 * _reach[0] + 1], out int firstI);
        var y = Profile(1, j, point.Y, stackalloc float[2 * _reach[1] + 1], out int firstJ);
        var z = Profile(2, k, point.Z, stackalloc float[2 * _reach[2] + 1], out int firstK);
        into.MakeRoom(x.Length * y.Length * z.Length, out var offsets, out var amounts);
        int count = 0;
        for (int c = 0; c < z.Length; c++)
        {
            for (int b = 0; b < y.Length; b++)
            {
                int start = _layout.Offset(firstI, firstJ + b, firstK + c);
                float across = _peak * y[b] * z[c];
                for (int a = 0; a < x.Length; a++, count++)
                {
                    offsets[count] = start + a;
                    amounts[count] = across * x[a];
                }
            }
        }

        into.Count += count;
    }

    /// <summary>The Gaussian along one axis, at the centres of the voxels in reach.</summary>
    private Span<float> Profile(int axis, int voxel, float position, Span<float> room, out int first)
    {
        var along = _layout.Grid[axis];
        first = Math.Max(voxel - _reach[axis], 0);
        var profile = room[..(Math.Min(voxel + _reach[axis], along.Voxels - 1) - first + 1)];

        // Neighbouring values differ by a ratio that itself changes by a constant factor, which saves most exponentials.
        double step = along.Spacing / _width, start = axis < _layout.Grid.Dimensions ? (along.Centre(first) - position) / _width : 0;
        bool narrow = step > 3;
        double value = Math.Exp(-start * start), ratio = Math.Exp(-step * (2 * start + step)), change = Math.Exp(-2 * step * step);
        for (int n = 0; n < profile.Length; n++, value *= ratio, ratio *= change)
        {
            profile[n] = (float)(narrow ? Math.Exp(-Math.Pow(start + n * step, 2)) : value);
        }

        return profile;
    }
}
