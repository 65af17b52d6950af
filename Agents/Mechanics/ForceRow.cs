using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Angio.Agents;

/// <summary>
/// The forces on the cells of one row of bins. The plain loop adds law(distance) times the direction, for each cell and each of its
/// neighbours; here a vector of <see cref="Candidates"/> is taken at once, and the law gives zero for those out of range.
/// </summary>
internal static unsafe class ForceRow<TVector, TWidth>
    where TVector : unmanaged
    where TWidth : struct, IWidth<float, TVector>
{
    // Cells at one point feel the force that they would at this share of the distance at which they touch.
    private const float NearlyCoincident = 0.01f;

    public static Action<ForceLoop, Candidates, int, int, int> Compile(LaneProgram law) =>
        LaneCompiler.Bind<TVector, PairLanes, Action<ForceLoop, Candidates, int, int, int>>(
            law,
            typeof(ForceRow<TVector, TWidth>),
            law.Outputs.Length > 1 ? nameof(SumWithStiffness) : nameof(SumPlainly)
        );

    private static void SumPlainly<TLaw>(ForceLoop loop, Candidates candidates, int row, int firstBin, int lastBin)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        Sum<TLaw, ValueTuple>(loop, candidates, row, firstBin, lastBin);
        PartCoincident<TLaw>(loop, row, firstBin, lastBin);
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
        Sum<TLaw, WithStiffness>(loop, candidates, row, firstBin, lastBin);
        PartCoincident<TLaw>(loop, row, firstBin, lastBin);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sum<TLaw, TExtra>(ForceLoop loop, Candidates candidates, int row, int firstBin, int lastBin)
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
        Body* sums = loop.Sums;
        var pairs = new PairLanes { Uniforms = loop.Uniforms };
        for (int bin = firstBin; bin <= lastBin; bin++)
        {
            for (int cell = cells[bin]; cell < cells[bin + 1]; cell++)
            {
                TVector x = TWidth.Create(xs[cell]),
                    y = TWidth.Create(ys[cell]),
                    z = TWidth.Create(zs[cell]);
                TVector fx = default,
                    fy = default,
                    fz = default,
                    stiffness = default;
                pairs.Radius = TWidth.Create(radii[cell]);

                // Lanes past the end hold cells two bins away or more, which the law's range excludes.
                for (
                    float* other = others + near[bin - 1], end = others + near[bin + 2];
                    other < end;
                    other += TWidth.Count
                )
                {
                    var dx = TWidth.Subtract(x, TWidth.Load(other));
                    var dy = TWidth.Subtract(y, TWidth.Load(other + stride));
                    var dz = TWidth.Subtract(z, TWidth.Load(other + 2 * stride));
                    pairs.Distance = TWidth.Sqrt(
                        TWidth.MultiplyAdd(dx, dx, TWidth.MultiplyAdd(dy, dy, TWidth.Multiply(dz, dz)))
                    );
                    pairs.OtherRadius = TWidth.Load(other + 3 * stride);
                    default(TLaw).Run(ref pairs);
                    fx = TWidth.MultiplyAdd(pairs.ForceOverDistance, dx, fx);
                    fy = TWidth.MultiplyAdd(pairs.ForceOverDistance, dy, fy);
                    fz = TWidth.MultiplyAdd(pairs.ForceOverDistance, dz, fz);
                    if (typeof(TExtra) == typeof(WithStiffness))
                    {
                        stiffness = TWidth.Add(stiffness, pairs.Stiffness);
                    }
                }

                Totals(TWidth.Folded(fx), TWidth.Folded(fy), TWidth.Folded(fz), TWidth.Folded(stiffness))
                    .Store((float*)(sums + cell));
            }
        }
    }

    /// <summary>The sum of each vector's lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Totals(
        Vector256<float> a,
        Vector256<float> b,
        Vector256<float> c,
        Vector256<float> d
    )
    {
        if (!Avx.IsSupported)
        {
            return Vector128.Create(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), Vector256.Sum(d));
        }

        var ab = (Avx.UnpackLow(a, b) + Avx.UnpackHigh(a, b)).AsDouble();
        var cd = (Avx.UnpackLow(c, d) + Avx.UnpackHigh(c, d)).AsDouble();
        var halves = Avx.UnpackLow(ab, cd).AsSingle() + Avx.UnpackHigh(ab, cd).AsSingle();
        return halves.GetLower() + halves.GetUpper();
    }

    private static void PartCoincident<TLaw>(ForceLoop loop, int row, int firstBin, int lastBin)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        int* starts = loop.Sorted.Starts + row * loop.Sorted.BinsX;
        if (!loop.Coincidence.MayBeIn(starts, firstBin, lastBin))
        {
            return;
        }

        for (int bin = firstBin; bin <= lastBin; bin++)
        {
            for (int cell = starts[bin]; cell < starts[bin + 1]; cell++)
            {
                for (int other = starts[bin]; other < starts[bin + 1]; other++)
                {
                    if (loop.Coincidence.Joins(cell, other))
                    {
                        Repel<TLaw>(loop, cell, other);
                    }
                }
            }
        }
    }

    private static void Repel<TLaw>(ForceLoop loop, int cell, int other)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        float* radii = loop.Sorted.Radius;
        float distance = NearlyCoincident * (radii[cell] + radii[other]);
        var pair = new PairLanes
        {
            Uniforms = loop.Uniforms,
            Distance = TWidth.Create(distance),
            Radius = TWidth.Create(radii[cell]),
            OtherRadius = TWidth.Create(radii[other]),
        };
        default(TLaw).Run(ref pair);
        loop.Sums[cell].Position +=
            MathF.Max(TWidth.First(pair.ForceOverDistance) * distance, 0) * loop.Coincidence.Direction(cell, other);
        loop.Sums[cell].Radius += TWidth.First(pair.Stiffness);
    }

    private struct WithStiffness;

    internal struct PairLanes : ILanes<TVector>
    {
        public float* Uniforms;
        public TVector Distance;
        public TVector Radius;
        public TVector OtherRadius;
        public TVector ForceOverDistance;
        public TVector Stiffness;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly TVector Input(int slot) =>
            slot == 0 ? Distance
            : slot == 1 ? Radius
            : OtherRadius;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly TVector Uniform(int slot) => TWidth.Create(Uniforms[slot]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Output(int slot, TVector value)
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
