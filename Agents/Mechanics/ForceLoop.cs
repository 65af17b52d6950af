using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Angio.Agents;

/// <summary>Sums the forces on each sorted cell. Every cell sums its own, so nothing is shared between threads.</summary>
internal sealed unsafe class ForceLoop(Model model, PairForce force, SpatialSort sorted, Coincidence coincidence)
{
    private const int RowsPerTask = 16;

    // Cells at one point feel the force that they would at this share of the distance at which they touch.
    private const float NearlyCoincident = 0.01f;
    private readonly LaneProgram _law = force.Compile();
    private readonly PinnedList<float> _uniforms = new("a force law");
    private readonly Candidates[] _candidates =
    [
        .. Enumerable.Range(0, model.Workers.Count).Select(_ => new Candidates()),
    ];
    private Action<ForceLoop, Candidates, int, int, int>? _sumRow;
    private Body* _sums;

    private SpatialSort Sorted => sorted;

    /// <summary>Writes the force on each cell, as a position, and its stiffness, as a radius, to its sorted place.</summary>
    /// <param name="sums">A body for each cell.</param>
    /// <param name="finish">Given the first and the end of each run of cells that is done, while that is still in the cache.</param>
    public void Sum(Body* sums, Action<int, int> finish)
    {
        _sumRow ??= LaneCompiler.Bind<float, PairLanes, Action<ForceLoop, Candidates, int, int, int>>(
            _law,
            typeof(ForceLoop),
            force.Stepping == Stepping.Controlled ? nameof(SumWithStiffness) : nameof(SumPlainly)
        );
        _law.ReadUniforms(_uniforms);
        _sums = sums;
        int rows = sorted.BinsY * sorted.BinsZ;
        model.Workers.For((rows + RowsPerTask - 1) / RowsPerTask, (task, thread) =>
        {
            for (int row = task * RowsPerTask; row < Math.Min(rows, (task + 1) * RowsPerTask); row++)
            {
                PrepareAndSum(row, _candidates[thread], finish);
            }
        });
    }

    private void PrepareAndSum(int row, Candidates candidates, Action<int, int> finish)
    {
        var starts = new ReadOnlySpan<int>(sorted.Starts + row * sorted.BinsX, sorted.BinsX + 1);
        if (starts[0] != starts[^1])
        {
            int firstBin = starts.IndexOfAnyExcept(starts[0]) - 1,
                lastBin = starts.LastIndexOfAnyExcept(starts[^1]);
            candidates.Merge(sorted, row % sorted.BinsY, row / sorted.BinsY, firstBin, lastBin);
            _sumRow!(this, candidates, row, firstBin, lastBin);
            finish(starts[0], starts[^1]);
        }
    }

    private static void SumPlainly<TLaw>(ForceLoop loop, Candidates candidates, int row, int firstBin, int lastBin)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        SumRow<TLaw, ValueTuple>(loop, candidates, row, firstBin, lastBin);
        loop.PartCoincident<TLaw>(row, firstBin, lastBin);
    }

    private static void SumWithStiffness<TLaw>(
        ForceLoop loop,
        Candidates candidates,
        int row,
        int firstBin,
        int lastBin
    )
        where TLaw : struct, ILaneCode<PairLanes>
    {
        SumRow<TLaw, WithStiffness>(loop, candidates, row, firstBin, lastBin);
        loop.PartCoincident<TLaw>(row, firstBin, lastBin);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumRow<TLaw, TExtra>(ForceLoop loop, Candidates candidates, int row, int firstBin, int lastBin)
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
        Body* sums = loop._sums;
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
                    fz = default,
                    stiffness = default;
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
                    if (typeof(TExtra) == typeof(WithStiffness))
                    {
                        stiffness += pairs.Stiffness;
                    }
                }

                Sums(fx, fy, fz, stiffness).Store((float*)(sums + cell));
            }
        }
    }

    /// <summary>The sum of each vector's lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Sums(Vector512<float> x, Vector512<float> y, Vector512<float> z, Vector512<float> w)
    {
        Vector256<float> a = x.GetLower() + x.GetUpper(),
            b = y.GetLower() + y.GetUpper(),
            c = z.GetLower() + z.GetUpper(),
            d = w.GetLower() + w.GetUpper();
        if (!Avx.IsSupported)
        {
            return Vector128.Create(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), Vector256.Sum(d));
        }

        Vector256<double> ab = (Avx.UnpackLow(a, b) + Avx.UnpackHigh(a, b)).AsDouble(),
            cd = (Avx.UnpackLow(c, d) + Avx.UnpackHigh(c, d)).AsDouble();
        var halves = Avx.UnpackLow(ab, cd).AsSingle() + Avx.UnpackHigh(ab, cd).AsSingle();
        return halves.GetLower() + halves.GetUpper();
    }

    private void PartCoincident<TLaw>(int row, int firstBin, int lastBin)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        int* starts = sorted.Starts + row * sorted.BinsX;
        if (!coincidence.MayBeIn(starts, firstBin, lastBin))
        {
            return;
        }

        for (int bin = firstBin; bin <= lastBin; bin++)
        {
            for (int cell = starts[bin]; cell < starts[bin + 1]; cell++)
            {
                for (int other = starts[bin]; other < starts[bin + 1]; other++)
                {
                    if (coincidence.Joins(cell, other))
                    {
                        Repel<TLaw>(cell, other);
                    }
                }
            }
        }
    }

    private void Repel<TLaw>(int cell, int other)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        float distance = NearlyCoincident * (sorted.Radius[cell] + sorted.Radius[other]);
        var pair = new PairLanes
        {
            Uniforms = _uniforms.Start,
            Distance = Vector512.Create(distance),
            Radius = Vector512.Create(sorted.Radius[cell]),
            OtherRadius = Vector512.Create(sorted.Radius[other]),
        };
        default(TLaw).Run(ref pair);
        _sums[cell].Position += MathF.Max(pair.ForceOverDistance[0] * distance, 0) * coincidence.Direction(cell, other);
        _sums[cell].Radius += pair.Stiffness[0];
    }

    private struct WithStiffness;

    internal struct PairLanes : ILanes<float>
    {
        public float* Uniforms;
        public Vector512<float> Distance;
        public Vector512<float> Radius;
        public Vector512<float> OtherRadius;
        public Vector512<float> ForceOverDistance;
        public Vector512<float> Stiffness;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector512<float> Input(int slot) =>
            slot == 0 ? Distance
            : slot == 1 ? Radius
            : OtherRadius;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector512<float> Uniform(int slot) => Vector512.Create(Uniforms[slot]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Output(int slot, Vector512<float> value)
        {
            if (slot == 0)
            {
                ForceOverDistance = value;
            }
            else
            {
                Stiffness = value;
            }
        }
    }
}
