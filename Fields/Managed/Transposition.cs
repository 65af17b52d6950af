using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Angio.Fields;

/// <summary>Transposes a square tile whose side is one 64-byte vector.</summary>
internal static unsafe class Transposition
{
    /// <summary>to[a][toOffset + b] = from[b][fromOffset + a].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy<T>(T** from, nint fromOffset, T** to, nint toOffset)
        where T : unmanaged
    {
        if (typeof(T) == typeof(float) && Avx.IsSupported)
        {
            for (int quarter = 0; quarter < 16; quarter += 4)
            {
                CopyFourColumns((float**)from, fromOffset + quarter, (float**)to + quarter, toOffset);
            }

            return;
        }

        if (typeof(T) == typeof(double) && Avx.IsSupported)
        {
            for (int pair = 0; pair < 8; pair += 2)
            {
                CopyTwoColumns((double**)from, fromOffset + pair, (double**)to + pair, toOffset);
            }

            return;
        }

        for (int a = 0; a < Vector512<T>.Count; a++)
        {
            for (int b = 0; b < Vector512<T>.Count; b++)
            {
                to[a][toOffset + b] = from[b][fromOffset + a];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyTwoColumns(double** from, nint fromOffset, double** to, nint toOffset)
    {
        for (int half = 0; half < 8; half += 4)
        {
            var even = Vector256.Create(
                Vector128.Load(from[half] + fromOffset),
                Vector128.Load(from[half + 2] + fromOffset)
            );
            var odd = Vector256.Create(
                Vector128.Load(from[half + 1] + fromOffset),
                Vector128.Load(from[half + 3] + fromOffset)
            );
            Avx.UnpackLow(even, odd).Store(to[0] + toOffset + half);
            Avx.UnpackHigh(even, odd).Store(to[1] + toOffset + half);
        }
    }

    // The loads put four rows' quarters in place, which leaves a 4 x 4 transposition within each 128-bit part.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyFourColumns(float** from, nint fromOffset, float** to, nint toOffset)
    {
        for (int half = 0; half < 16; half += 8)
        {
            Vector256<float> r0 = Pair(from + half, fromOffset),
                r1 = Pair(from + half + 1, fromOffset),
                r2 = Pair(from + half + 2, fromOffset),
                r3 = Pair(from + half + 3, fromOffset);
            Vector256<double> a = Avx.UnpackLow(r0, r1).AsDouble(),
                b = Avx.UnpackLow(r2, r3).AsDouble(),
                c = Avx.UnpackHigh(r0, r1).AsDouble(),
                d = Avx.UnpackHigh(r2, r3).AsDouble();
            Avx.UnpackLow(a, b).AsSingle().Store(to[0] + toOffset + half);
            Avx.UnpackHigh(a, b).AsSingle().Store(to[1] + toOffset + half);
            Avx.UnpackLow(c, d).AsSingle().Store(to[2] + toOffset + half);
            Avx.UnpackHigh(c, d).AsSingle().Store(to[3] + toOffset + half);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Pair(float** rows, nint offset) =>
        Vector256.Create(Vector128.Load(rows[0] + offset), Vector128.Load(rows[4] + offset));
}
