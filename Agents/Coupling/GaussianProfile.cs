using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio.Agents;

/// <summary>exp(-(x / width)^2) along one axis, over the voxels within three widths of an agent.</summary>
internal sealed unsafe class GaussianProfile
{
    // Past this many lengths of the axis, the mirror images add up to an even spread.
    private const int EvenBeyond = 4;

    private readonly Axis _axis;
    private readonly double _width;
    private readonly bool _isFlat;

    public GaussianProfile(Grid grid, int axis, double width, Spreading spreading)
    {
        _axis = grid[axis];
        _width = width;
        if (axis >= grid.Dimensions)
        {
            _isFlat = true;
            return;
        }

        double widthInVoxels = Require.Positive(width, "spread") / _axis.Spacing;
        _isFlat = spreading == Spreading.Conserved && widthInVoxels > EvenBeyond * _axis.Voxels;
        Reach = (int)Math.Clamp(Math.Ceiling(3 * widthInVoxels - 1e-5), 1, 3.0 * EvenBeyond * _axis.Voxels);
        Integral = spreading == Spreading.Conserved ? _axis.Spacing : Math.Sqrt(Math.PI) * width;
    }

    /// <summary>In voxels, to either side.</summary>
    public int Reach { get; }

    /// <summary>The length that the weights are divided by, to make a density.</summary>
    public double Integral { get; } = 1;

    /// <summary>The first and last voxel that an agent in this one may add to.</summary>
    public (int First, int Last) Around(int own) =>
        _axis.IsPeriodic && (own < Reach || own + Reach >= _axis.Voxels)
            ? (0, _axis.Voxels - 1)
            : (Math.Max(own - Reach, 0), Math.Min(own + Reach, _axis.Voxels - 1));

    /// <summary>Sets the weights of the voxels from <paramref name="start"/> on, by number, to the Gaussian at their centres; zero outside those from first to last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample<T>(float position, int start, int first, int last, T* weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (_isFlat)
        {
            *weights = T.One;
            return;
        }

        // Counted from the agent's own voxel, so that a value does not depend on where a slab begins.
        double place = PlaceOf(position);
        double whole = Math.Floor(place);
        for (int voxel = start; voxel <= last; voxel += Vector512<T>.Count)
        {
            var steps = Vector512<T>.Indices + Vector512.Create(T.CreateTruncating(voxel - whole));
            var distance =
                (steps - Vector512.Create(T.CreateTruncating(place - whole)))
                * T.CreateTruncating(_axis.Spacing / _width);
            var exponent = -distance * distance;
            var value =
                typeof(T) == typeof(float)
                    ? LaneMath.Exp(exponent.AsSingle()).As<float, T>()
                    : Vector512.Exp(exponent.AsDouble()).As<double, T>();
            var inside =
                Vector512.GreaterThanOrEqual(steps, Vector512.Create(T.CreateTruncating(first - whole)))
                & Vector512.LessThanOrEqual(steps, Vector512.Create(T.CreateTruncating(last - whole)));
            (value & inside).Store(weights + voxel);
        }
    }

    /// <summary>Sets the weights of all voxels in reach of an agent's own, by number, so that they add up to 1. A vector of them to either side is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Share(float position, int own, double* weights)
    {
        int voxels = _axis.Voxels;
        var (first, last) = Around(own);
        int start = first & -Vector512<double>.Count;
        new Span<double>(weights + start, last - start + Vector512<double>.Count).Clear();
        var inReach = new Span<double>(weights + first, last - first + 1);
        if (_isFlat)
        {
            inReach.Fill(1.0 / voxels);
            return;
        }

        // Relative to the nearest centre, so that a narrow Gaussian does not vanish between two.
        double offset = Math.Clamp(PlaceOf(position) - own, -0.5, 0.5);
        double sharpness = Math.Min(Math.Pow(_axis.Spacing / _width, 2), double.MaxValue);
        double sum = 0;
        for (int from = -Reach; from <= Reach; from += Vector512<double>.Count)
        {
            var steps = Vector512<double>.Indices + Vector512.Create((double)from);
            var values = Vector512.Exp(steps * (Vector512.Create(2 * offset) - steps) * sharpness);
            for (int lane = 0; lane < Vector512<double>.Count && from + lane <= Reach; lane++)
            {
                weights[ImageOf(own + from + lane, voxels)] += values[lane];
                sum += values[lane];
            }
        }

        foreach (ref double weight in inReach)
        {
            weight /= sum;
        }
    }

    private int ImageOf(int voxel, int voxels)
    {
        if ((uint)voxel < voxels)
        {
            return voxel;
        }

        if (_axis.IsPeriodic)
        {
            return (voxel % voxels + voxels) % voxels;
        }

        int within = (voxel < 0 ? -1 - voxel : voxel) % (2 * voxels);
        return within < voxels ? within : 2 * voxels - 1 - within;
    }

    private double PlaceOf(float position) => (position - _axis.Min) / _axis.Spacing - 0.5;
}
