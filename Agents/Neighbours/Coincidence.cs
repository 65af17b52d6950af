using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio.Agents;

/// <summary>Finds cells at the same point, which have no line of centres, and draws one for them.</summary>
internal sealed unsafe class Coincidence(Model model, string system, SpatialSort sorted, Func<int, Entity> agentAt)
{
    private readonly ulong _purpose = RandomKey.Purpose($"parting in {system}");

    /// <summary>Whether a row of bins may hold any. They would share a bin, so each cell is compared only with the few after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MayBeIn(int* starts, int firstBin, int lastBin)
    {
        int fullest = 0;
        for (int bin = firstBin; bin <= lastBin; bin++)
        {
            fullest = Math.Max(fullest, starts[bin + 1] - starts[bin]);
        }

        float* xs = sorted.X,
            ys = sorted.Y,
            zs = sorted.Z;
        int first = starts[firstBin],
            end = starts[lastBin + 1];
        for (int apart = 1; apart < fullest; apart++)
        {
            for (int cell = first; cell + apart < end; cell += Vector256<float>.Count)
            {
                var same = Same(xs + cell, apart) & Same(ys + cell, apart) & Same(zs + cell, apart);
                if (same.ExtractMostSignificantBits() != 0)
                {
                    return true;
                }
            }
        }

        return false;
    }

    public bool Joins(int cell, int other) =>
        cell != other
        && sorted.X[cell] == sorted.X[other]
        && sorted.Y[cell] == sorted.Y[other]
        && sorted.Z[cell] == sorted.Z[other];

    /// <summary>The direction in which a cell is pushed by another. That of the other is the opposite.</summary>
    public Vector3 Direction(int cell, int other)
    {
        ulong own = agentAt(cell).Id;
        ulong theirs = agentAt(other).Id;
        ulong pair = Philox.Generate(_purpose, Math.Min(own, theirs), Math.Max(own, theirs)).Low;
        var direction = model.RandomKeyFor(_purpose).Stream(pair).Direction(model.Grid.Dimensions);
        return own < theirs ? direction : -direction;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Same(float* values, int apart) =>
        Vector256.Equals(Vector256.Load(values), Vector256.Load(values + apart));
}
