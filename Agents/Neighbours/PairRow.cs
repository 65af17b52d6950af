using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Angio.Agents;

/// <summary>
/// The forces and sums of the cells of one row of bins. The plain loop adds law(distance) times the direction, for each cell and each of its
/// neighbours; here a vector of <see cref="Candidates"/> is taken at once, and the law gives zero for those out of range.
/// </summary>
internal static unsafe class PairRow<TVector, TWidth>
    where TVector : unmanaged
    where TWidth : struct, IWidth<float, TVector>
{
    // Cells at one point feel the force that they would at this share of the distance at which they touch.
    private const float NearlyCoincident = 0.01f;

    // A sum has no direction to find, so there they need only be told from the cell itself.
    private const float AsGoodAsCoincident = 1e-7f;

    public static Action<PairLoop, Candidates, int, int, int> Compile(PairProgram law) =>
        LaneCompiler.Bind<TVector, PairLanes, Action<PairLoop, Candidates, int, int, int>>(
            law.Program,
            typeof(PairRow<TVector, TWidth>),
            !law.HasForce ? nameof(SumWithoutForce)
                : law.Program.Outputs.Length > 1 ? nameof(SumWithStiffness)
                : nameof(SumPlainly)
        );

    private static void SumWithoutForce<TLaw>(PairLoop loop, Candidates candidates, int row, int firstBin, int lastBin)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        Sum<TLaw, WithoutForce>(loop, candidates, row, firstBin, lastBin);
        PartCoincident<TLaw>(loop, row, firstBin, lastBin);
    }

    private static void SumPlainly<TLaw>(PairLoop loop, Candidates candidates, int row, int firstBin, int lastBin)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        Sum<TLaw, ValueTuple>(loop, candidates, row, firstBin, lastBin);
        PartCoincident<TLaw>(loop, row, firstBin, lastBin);
    }

    private static void SumWithStiffness<TLaw>(PairLoop loop, Candidates candidates, int row, int firstBin, int lastBin)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        Sum<TLaw, WithStiffness>(loop, candidates, row, firstBin, lastBin);
        PartCoincident<TLaw>(loop, row, firstBin, lastBin);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sum<TLaw, TExtra>(PairLoop loop, Candidates candidates, int row, int firstBin, int lastBin)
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
        Body* forces = loop.Forces;
        int terms = typeof(TExtra) == typeof(ValueTuple) ? 0 : loop.Program.Terms;
        var pairs = new PairLanes
        {
            Uniforms = loop.Uniforms,
            OwnStride = loop.Stride,
            OtherStride = stride,
            Sums = candidates.Cleared<TVector>(terms),
        };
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
                pairs.OwnValues = loop.OwnValues + cell;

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
                    pairs.OtherValues = other + 4 * stride;
                    default(TLaw).Run(ref pairs);
                    if (typeof(TExtra) == typeof(WithoutForce))
                    {
                        continue;
                    }

                    fx = TWidth.MultiplyAdd(pairs.ForceOverDistance, dx, fx);
                    fy = TWidth.MultiplyAdd(pairs.ForceOverDistance, dy, fy);
                    fz = TWidth.MultiplyAdd(pairs.ForceOverDistance, dz, fz);
                    if (typeof(TExtra) == typeof(WithStiffness))
                    {
                        stiffness = TWidth.Add(stiffness, pairs.Stiffness);
                    }
                }

                if (typeof(TExtra) != typeof(WithoutForce))
                {
                    Totals(TWidth.Folded(fx), TWidth.Folded(fy), TWidth.Folded(fz), TWidth.Folded(stiffness))
                        .Store((float*)(forces + cell));
                }

                for (int term = 0; term < terms; term++)
                {
                    loop.Totals[term * pairs.OwnStride + cell] = Vector256.Sum(TWidth.Folded(pairs.Sums[term]));
                    pairs.Sums[term] = default;
                }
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

    private static void PartCoincident<TLaw>(PairLoop loop, int row, int firstBin, int lastBin)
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

    private static void Repel<TLaw>(PairLoop loop, int cell, int other)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        var sums = stackalloc TVector[loop.Program.Terms];
        if (loop.Program.Terms > 0)
        {
            new Span<TVector>(sums, loop.Program.Terms).Clear();
            AtShareOfContact<TLaw>(loop, cell, other, AsGoodAsCoincident, sums);
        }

        for (int term = 0; term < loop.Program.Terms; term++)
        {
            loop.Totals[term * loop.Stride + cell] += TWidth.First(sums[term]);
        }

        if (loop.Program.PartsCoincidentCells)
        {
            var pair = AtShareOfContact<TLaw>(loop, cell, other, NearlyCoincident, sums);
            float push = MathF.Max(TWidth.First(pair.ForceOverDistance) * TWidth.First(pair.Distance), 0);
            loop.Forces[cell].Position += push * loop.Coincidence.Direction(cell, other);
            loop.Forces[cell].Radius += TWidth.First(pair.Stiffness);
        }
    }

    /// <summary>Runs the law for one pair, in the first lane.</summary>
    private static PairLanes AtShareOfContact<TLaw>(PairLoop loop, int cell, int other, float share, TVector* sums)
        where TLaw : struct, ILaneCode<PairLanes>
    {
        float* radii = loop.Sorted.Radius;
        var pair = new PairLanes
        {
            Uniforms = loop.Uniforms,
            Distance = TWidth.Create(share * (radii[cell] + radii[other])),
            Radius = TWidth.Create(radii[cell]),
            OtherRadius = TWidth.Create(radii[other]),
            OwnValues = loop.OwnValues + cell,
            OwnStride = loop.Stride,
            OtherValues = loop.OtherValues + other,
            OtherStride = loop.Stride,
            Sums = sums,
        };
        default(TLaw).Run(ref pair);
        return pair;
    }

    private struct WithStiffness;

    private struct WithoutForce;

    internal struct PairLanes : ILanes<TVector>
    {
        public float* Uniforms;
        public TVector Distance;
        public TVector Radius;
        public TVector OtherRadius;
        public TVector ForceOverDistance;
        public TVector Stiffness;
        public float* OwnValues;
        public nint OwnStride;
        public float* OtherValues;
        public nint OtherStride;
        public TVector* Sums;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly TVector Input(int slot) =>
            slot == 0 ? Distance
            : slot == 1 ? Radius
            : slot == 2 ? OtherRadius
            : (slot - PairProgram.FirstValue) % 2 == 0
                ? TWidth.Create(OwnValues[(slot - PairProgram.FirstValue) / 2 * OwnStride])
            : TWidth.Load(OtherValues + (slot - PairProgram.FirstValue) / 2 * OtherStride);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly TVector Uniform(int slot) => TWidth.Create(Uniforms[slot]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Output(int slot, TVector value)
        {
            if (slot == 0)
            {
                ForceOverDistance = value;
            }
            else if (slot == 1)
            {
                Stiffness = value;
            }
            else
            {
                Sums[slot - PairProgram.FirstSum] = TWidth.Add(Sums[slot - PairProgram.FirstSum], value);
            }
        }
    }
}
