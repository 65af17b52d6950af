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

    private readonly PinnedList<T>[] _gaps =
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
                    SweepRows(layout, values, system, group * Tiles * Lanes, turned, _gaps[thread]);
                }
            });
            return;
        }

        var bundles = Bundles.Along(system.Axis, layout);
        int ranges = Math.Clamp(bundles.Count / (1 + 16 / layout.Count(system.Axis)), 1, 8 * workers.Count);
        workers.For(ranges, (range, thread) =>
        {
            int end = Workers.Share(bundles.Count, range + 1, ranges);
            for (int bundle = Workers.Share(bundles.Count, range, ranges); bundle < end; bundle++)
            {
                int sheet = bundle / bundles.PerSheet,
                    vector = bundle % bundles.PerSheet * Bundles.Width;
                T* start = values + layout.Offset(vector * Lanes, 0, sheet);
                SolveLines(
                    start,
                    layout.Count(system.Axis),
                    layout.Stride(system.Axis),
                    Math.Min(Bundles.Width, bundles.Vectors - vector),
                    system,
                    _gaps[thread]
                );
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SweepRows(
        FieldLayout layout,
        T* values,
        Tridiagonal system,
        int firstRow,
        T* turned,
        PinnedList<T> gaps
    )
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

        SolveLines(turned, layout.Nx, stride, tiles, system, gaps);
        for (int tile = 0; tile < stride; tile += Lanes)
        {
            for (int i = 0; i < layout.Nx; i += Lanes)
            {
                Transposition.Copy(columns, i * stride + tile, rows + tile, i);
            }
        }
    }

    private static void SolveLines(T* start, int n, nint stride, int vectors, Tridiagonal system, PinnedList<T> gaps)
    {
        if (system.FindsChanges)
        {
            AddChanges(start, n, stride, vectors * Lanes, system, gaps.Scratch((n + 2) * vectors * Lanes));
        }
        else
        {
            Substitute(start, n, stride, vectors, system);
        }

        if (system.IsPeriodic)
        {
            Wrap(start, n, stride, vectors * Lanes, system);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Wrap(T* start, int n, nint stride, nint width, Tridiagonal system)
    {
        T* wraps = (T*)system.Factors.Start + n;
        var dither = system.WrapDither;
        for (T* line = start; line < start + width; line += Lanes)
        {
            var gap = Vector512.Load(line + (n - 1) * stride) - Vector512.Load(line);
            for (int i = 0; i < n; i++)
            {
                dither.Add(Vector512.Load(line + i * stride), gap * wraps[i]).Store(line + i * stride);
            }
        }
    }

    /// <summary>The gaps have a row for each wall as well. Going down, each is replaced by its change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddChanges(T* start, int n, nint stride, nint width, Tridiagonal system, T* gaps)
    {
        T* below = (T*)system.Factors.Start + 2 * n,
            lost = below + n,
            above = lost + n;
        var dither = system.Dither;
        var low = Vector512.Create(T.CreateTruncating(system.LowOffset / 2));
        var high = Vector512.Create(T.CreateTruncating(system.HighOffset / 2));
        for (nint lane = 0; lane < width; lane += Lanes)
        {
            (low - Vector512.Load(start + lane)).Store(gaps + lane);
            Vector512<T>.Zero.Store(gaps + (n + 1) * width + lane);
        }

        for (int i = 0; i < n; i++)
        {
            Vector512<T> carried = Vector512.Create(below[i]),
                loss = Vector512.Create(-lost[i]);
            for (
                T* at = start + i * stride, end = at + width, gap = gaps + (i + 1) * width;
                at < end;
                at += Lanes, gap += Lanes
            )
            {
                var u = Vector512.Load(at);
                var own = LaneMath.MultiplyAdd(carried, Vector512.Load(gap - width), loss * u);
                LaneMath.Flush(own - ((i == n - 1 ? high : Vector512.Load(at + stride)) - u)).Store(gap);
            }
        }

        for (int i = n - 1; i >= 0; i--)
        {
            Vector512<T> carried = Vector512.Create(below[i]),
                loss = Vector512.Create(-lost[i]),
                back = Vector512.Create(above[i]);
            for (
                T* at = start + i * stride, end = at + width, gap = gaps + (i + 1) * width;
                at < end;
                at += Lanes, gap += Lanes
            )
            {
                var u = Vector512.Load(at);
                var own = LaneMath.MultiplyAdd(carried, Vector512.Load(gap - width), loss * u);
                var change = LaneMath.Flush(
                    LaneMath.MultiplyAdd(back, Vector512.Load(gap + width) - Vector512.Load(gap), own)
                );
                change.Store(gap);
                dither.Add(u, change).Store(at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Substitute(T* start, int n, nint stride, int vectors, Tridiagonal system)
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
    }
}
