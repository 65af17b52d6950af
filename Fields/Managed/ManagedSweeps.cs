using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio.Fields;

/// <summary>Tridiagonal sweeps with a line in each lane. Lines along x are first turned into lanes, a square tile at a time.</summary>
internal sealed unsafe class ManagedSweeps<T>(Workers workers)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Tiles swept side by side, so that one's arithmetic fills the wait for another's.
    private const int Tiles = 4;

    private readonly PinnedList<T>[] _turned =
    [
        .. Enumerable.Range(0, workers.Count).Select(_ => new PinnedList<T>("a tridiagonal solver")),
    ];

    private static int Lanes => Vector512<T>.Count;

    public void Sweep(Field field, Tridiagonal system)
    {
        var layout = field.Layout;
        var values = (T*)field.Array.Start;
        if (system.Axis == 0)
        {
            int groups = (layout.Rows + Tiles * Lanes - 1) / (Tiles * Lanes),
                parts = Math.Min(groups, workers.Count);
            workers.For(parts, (part, thread) =>
            {
                T* turned = _turned[thread].Scratch((layout.Nx + Lanes) * Tiles * Lanes);
                for (
                    int group = Workers.Share(groups, part, parts);
                    group < Workers.Share(groups, part + 1, parts);
                    group++
                )
                {
                    SweepRows(layout, values, system, group * Tiles * Lanes, turned);
                }
            });
            return;
        }

        var bundles = Bundles.Along(system.Axis, layout);
        workers.ForRanges(bundles.Count, 1 + 16 / layout.Count(system.Axis), (first, end) =>
        {
            for (int bundle = first; bundle < end; bundle++)
            {
                int sheet = bundle / bundles.PerSheet,
                    vector = bundle % bundles.PerSheet * Bundles.Width;
                T* start = values + layout.Offset(vector * Lanes, 0, sheet);
                SolveLines(
                    start,
                    layout.Count(system.Axis),
                    layout.Stride(system.Axis),
                    Math.Min(Bundles.Width, bundles.Vectors - vector),
                    system
                );
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SweepRows(FieldLayout layout, T* values, Tridiagonal system, int firstRow, T* turned)
    {
        int tiles = Math.Min(Tiles, (layout.Rows - firstRow + Lanes - 1) / Lanes),
            stride = tiles * Lanes;
        T** rows = stackalloc T*[Tiles * Lanes];
        T** columns = stackalloc T*[Lanes];
        for (int row = 0; row < stride; row++)
        {
            // Lanes beyond the last row repeat it, and write the same values back.
            rows[row] = values + layout.RowOffset(Math.Min(firstRow + row, layout.Rows - 1));
        }

        for (int lane = 0; lane < Lanes; lane++)
        {
            columns[lane] = turned + lane * stride;
        }

        for (int tile = 0; tile < stride; tile += Lanes)
        {
            for (int i = 0; i < layout.Nx; i += Lanes)
            {
                Transposition.Copy(rows + tile, i, columns, i * stride + tile);
            }
        }

        SolveLines(turned, layout.Nx, stride, tiles, system);
        for (int tile = 0; tile < stride; tile += Lanes)
        {
            for (int i = 0; i < layout.Nx; i += Lanes)
            {
                Transposition.Copy(columns, i * stride + tile, rows + tile, i);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveLines(T* start, int n, nint stride, int vectors, Tridiagonal system)
    {
        var pivots = (T*)system.Factors.Start;
        T coupling = T.CreateTruncating(system.Coupling);
        Vector512<T> low = Vector512.Create(T.CreateTruncating(system.LowOffset)),
            high = Vector512.Create(T.CreateTruncating(system.HighOffset));
        nint width = vectors * Lanes;
        for (int i = 0; i < n; i++)
        {
            Vector512<T> pivot = Vector512.Create(pivots[i]),
                carried = Vector512.Create(coupling * pivots[i]);
            for (T* at = start + i * stride, end = at + width; at < end; at += Lanes)
            {
                LaneMath
                    .Flush(
                        LaneMath.MultiplyAdd(
                            carried,
                            i == 0 ? low : Vector512.Load(at - stride),
                            pivot * Vector512.Load(at)
                        )
                    )
                    .Store(at);
            }
        }

        for (int i = n - 1; i >= 0; i--)
        {
            var carried = Vector512.Create(coupling * pivots[i]);
            for (T* at = start + i * stride, end = at + width; at < end; at += Lanes)
            {
                LaneMath
                    .Flush(
                        LaneMath.MultiplyAdd(
                            carried,
                            i == n - 1 ? high : Vector512.Load(at + stride),
                            Vector512.Load(at)
                        )
                    )
                    .Store(at);
            }
        }

        for (T* line = start; system.IsPeriodic && line < start + width; line += Lanes)
        {
            var gap = Vector512.Load(line) - Vector512.Load(line + (n - 1) * stride);
            for (int i = 0; i < n; i++)
            {
                (Vector512.Load(line + i * stride) - Vector512.Create(pivots[n + i]) * gap).Store(line + i * stride);
            }
        }
    }
}
