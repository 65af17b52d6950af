using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio.Agents;

/// <summary>
/// Spheres in the order of the bins that hold them, x fastest, as separate arrays of x, y, z and radius. A bin is at least as wide as
/// the reach between them, and a whole number of bins fills a periodic axis. The sort is a stable counting sort, so its result does not depend on how threads share it.
/// </summary>
internal sealed unsafe class SpatialSort(Workers workers, Grid grid)
{
    private const string Purpose = "sorting cells";

    // In bins, for the rounding of a sphere's bin.
    private const float Margin = 0.002f;
    private readonly PinnedList<int> _keys = new(Purpose);
    private readonly PinnedList<int> _order = new(Purpose);
    private readonly PinnedList<int> _starts = new(Purpose);
    private readonly PinnedList<float>[] _coordinates = [new(Purpose), new(Purpose), new(Purpose), new(Purpose)];
    private readonly PinnedList<Extent> _extents = new(Purpose);
    private readonly PinnedList<(int Lowest, int Highest)> _keyRanges = new(Purpose);
    private readonly int[] _firstBins = new int[workers.Count + 1];
    private readonly int[] _firstRows = new int[workers.Count + 1];
    private Vector128<float> _corner;
    private Vector128<float> _binsPerLength;

    // A search may go through the bins from the first to the last, which lie beyond the box along a periodic axis.
    private Vector128<float> _firstSought;
    private Vector128<float> _lastSought;
    private float _longestSearch;

    public Vector3 Period { get; } = grid.Period;

    public float LargestRadius { get; private set; }

    public int BinsX { get; private set; }

    public int BinsY { get; private set; }

    public int BinsZ { get; private set; }

    /// <summary>Where each bin's spheres begin, and after the last bin, their number.</summary>
    public int* Starts => _starts.Start;

    /// <summary>For each sorted sphere, its place in the input.</summary>
    public int* Order => _order.Start;

    public float* X => _coordinates[0].Start;

    public float* Y => _coordinates[1].Start;

    public float* Z => _coordinates[2].Start;

    public float* Radius => _coordinates[3].Start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Body BodyAt(int sorted) => new(new Vector3(X[sorted], Y[sorted], Z[sorted]), Radius[sorted]);

    /// <summary>The first and the last bin of a row of bins that hold any sphere, if one does.</summary>
    public bool TryFindOccupied(int row, out int firstBin, out int lastBin)
    {
        var starts = new ReadOnlySpan<int>(Starts + row * BinsX, BinsX + 1);
        bool isOccupied = starts[0] != starts[^1];
        firstBin = isOccupied ? starts.IndexOfAnyExcept(starts[0]) - 1 : 0;
        lastBin = isOccupied ? starts.LastIndexOfAnyExcept(starts[^1]) : -1;
        return isOccupied;
    }

    /// <summary>The share of the sorted spheres that did not follow each other in the input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Disorder()
    {
        var order = _order.Span;
        int breaks = 0;
        for (int cell = 1; cell < order.Length; cell++)
        {
            breaks += order[cell] == order[cell - 1] + 1 ? 0 : 1;
        }

        return (double)breaks / order.Length;
    }

    /// <summary>The first row of bins that begins at or after a sorted sphere.</summary>
    public int FirstRowFrom(int sorted)
    {
        int low = 0;
        for (int high = BinsY * BinsZ; low < high; )
        {
            int middle = (low + high) / 2;
            if (Starts[middle * BinsX] < sorted)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    /// <summary>The bins that can hold a centre within a distance of a point, if any can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryFindBins(
        Vector3 point,
        float distance,
        out (int X, int Y, int Z) low,
        out (int X, int Y, int Z) high
    )
    {
        RequireWithinHalfPeriod(distance);
        var place = (point.AsVector128() - _corner) * _binsPerLength;
        var span = distance * _binsPerLength + Vector128.Create(Margin);
        var first = Vector128.MaxNative(Vector128.Floor(place - span), _firstSought);
        var last = Vector128.MinNative(Vector128.Floor(place + span), _lastSought);
        var firstBin = Vector128.ConvertToInt32Native(first);
        var lastBin = Vector128.ConvertToInt32Native(last);
        low = (firstBin[0], firstBin[1], firstBin[2]);
        high = (lastBin[0], lastBin[1], lastBin[2]);
        return Vector128.LessThanOrEqualAll(first, last);
    }

    /// <summary>Whether these are the very bodies that it sorted last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Holds(Body* bodies, int count)
    {
        if (count != _order.Count)
        {
            return false;
        }

        float* x = X;
        float* y = Y;
        float* z = Z;
        float* radius = Radius;
        int* order = Order;
        int same = 0;
        while (
            same < count
            && Vector128.Load((float*)(bodies + order[same]))
                == Vector128.Create(x[same], y[same], z[same], radius[same])
        )
        {
            same++;
        }

        return same == count;
    }

    /// <param name="bodies">The spheres; at least one.</param>
    /// <param name="count">Their number.</param>
    /// <param name="reach">How far they act.</param>
    public void Sort(Body* bodies, int count, Reach reach)
    {
        ChooseBins(FindExtent(bodies, count), count, reach);
        _keys.Scratch(count);
        _keyRanges.Scratch(Workers.BlocksIn(count));
        workers.ForBlocks(count, block => FindKeys(bodies, block));

        // Each thread owns a run of bins. Rows are nearly sorted from the last step, so evenly spaced keys share the work evenly,
        // and a thread can pass over most blocks by their range of keys.
        int parts = workers.Count,
            bins = BinsX * BinsY * BinsZ;
        for (int part = 1; part < parts; part++)
        {
            _firstBins[part] = _keys[Workers.Share(count, part, parts)];
        }

        _firstBins[parts] = bins;
        Array.Sort(_firstBins);
        _starts.Scratch(bins + 1)[0] = 0;
        _order.Scratch(count);
        workers.For(parts, (part, _) => _firstRows[part + 1] = CountBins(_firstBins[part], _firstBins[part + 1]));
        for (int part = 0; part < parts; part++)
        {
            _firstRows[part + 1] += _firstRows[part];
        }

        foreach (var coordinate in _coordinates)
        {
            coordinate.Scratch(count);
        }

        workers.For(parts, (part, _) =>
        {
            PlaceRows(_firstBins[part], _firstBins[part + 1], _firstRows[part]);
            Gather(bodies, _firstRows[part], _firstRows[part + 1]);
        });
    }

    private Extent FindExtent(Body* bodies, int count)
    {
        _extents.Scratch(Workers.BlocksIn(count));
        workers.ForBlocks(count, block => _extents[block.Number] = Extent.Of(bodies, block));
        var all = _extents[0];
        foreach (var extent in _extents.Span)
        {
            all = new Extent(
                Vector128.MinNative(all.Low, extent.Low),
                Vector128.MaxNative(all.High, extent.High),
                all.Faults | extent.Faults
            );
        }

        if (all.Faults.AsInt32() != Vector128<int>.Zero || all.Low[3] <= 0)
        {
            throw new SimulationException("A cell's position is not a number, or its radius is not positive.");
        }

        return all;
    }

    private void ChooseBins(Extent all, int count, Reach reach)
    {
        LargestRadius = all.High[3];
        _longestSearch = Enumerable
            .Range(0, 3)
            .Min(axis => Period[axis] > 0 ? Period[axis] / 2 : float.PositiveInfinity);
        RequireWithinHalfPeriod((float)reach.Range(LargestRadius));

        // The margin covers rounding in a sphere's bin. Scattered cells get wider bins, so that bins never far outnumber them.
        var size = all.High - all.Low;
        double width = 1.001 * reach.Range(LargestRadius);
        double mostBins = Math.Min(8.0 * count + 65536, 1 << 30);
        double Bins(int axis) =>
            Period[axis] > 0 ? Math.Max(Math.Floor(Period[axis] / width), 1) : Math.Floor(size[axis] / width) + 1;
        while (Bins(0) * Bins(1) * Bins(2) > mostBins)
        {
            width *= 1.1;
        }

        BinsX = (int)Bins(0);
        BinsY = (int)Bins(1);
        BinsZ = (int)Bins(2);
        var bins = Vector128.Create((float)BinsX, BinsY, BinsZ, 1);
        var wraps = Vector128.GreaterThan(Period.AsVector128(), default);
        _corner = Vector128.ConditionalSelect(wraps, grid.Low.AsVector128(), all.Low).WithElement(3, 0);
        _binsPerLength = Vector128
            .ConditionalSelect(wraps, bins / Period.AsVector128(), Vector128.Create((float)(1 / width)))
            .WithElement(3, 0);
        _firstSought = -bins & wraps;
        _lastSought = bins + (bins & wraps) - Vector128<float>.One;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RequireWithinHalfPeriod(float distance)
    {
        if (distance >= _longestSearch && Period != Vector3.Zero)
        {
            ThrowTooFar(distance);
        }
    }

    private void ThrowTooFar(float distance) =>
        throw new SimulationException(
            FormattableString.Invariant(
                $"Cells reach {distance:G4}, and a periodic axis is only {2 * _longestSearch:G4} long, so they would meet on both sides. Make it more than twice the reach."
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindKeys(Body* bodies, Block block)
    {
        Vector128<float> corner = _corner,
            scale = _binsPerLength,
            last = Vector128.Create(BinsX - 1f, BinsY - 1f, BinsZ - 1f, 0);
        int binsX = BinsX,
            binsXY = BinsX * BinsY,
            lowest = int.MaxValue,
            highest = 0;
        int* keys = _keys.Start;
        for (int row = block.Start; row < block.End; row++)
        {
            var bin = Vector128.ConvertToInt32Native(
                Vector128.MinNative((Vector128.Load((float*)(bodies + row)) - corner) * scale, last)
            );
            int key = keys[row] = bin[0] + bin[1] * binsX + bin[2] * binsXY;
            (lowest, highest) = (Math.Min(lowest, key), Math.Max(highest, key));
        }

        _keyRanges[block.Number] = (lowest, highest);
    }

    /// <summary>The keys of a block, if any of them can lie in these bins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> KeysWithin(int block, int firstBin, int endBin) =>
        _keyRanges[block].Highest < firstBin || _keyRanges[block].Lowest >= endBin
            ? []
            : _keys.Span.Slice(
                block * Workers.RowsPerBlock,
                Math.Min(Workers.RowsPerBlock, _keys.Count - block * Workers.RowsPerBlock)
            );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CountBins(int firstBin, int endBin)
    {
        int* counts = Starts + 1;
        int total = 0;
        new Span<int>(counts + firstBin, endBin - firstBin).Clear();
        for (int block = 0; block < _keyRanges.Count; block++)
        {
            foreach (int key in KeysWithin(block, firstBin, endBin))
            {
                if ((uint)(key - firstBin) < (uint)(endBin - firstBin))
                {
                    counts[key]++;
                    total++;
                }
            }
        }

        return total;
    }

    // A bin's cursor ends where the next bin starts, which is why the cursors lie one place along.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlaceRows(int firstBin, int endBin, int firstRow)
    {
        int* cursors = Starts + 1,
            order = Order;
        for (int bin = firstBin; bin < endBin; bin++)
        {
            (cursors[bin], firstRow) = (firstRow, firstRow + cursors[bin]);
        }

        for (int block = 0; block < _keyRanges.Count; block++)
        {
            var keys = KeysWithin(block, firstBin, endBin);
            for (int i = 0; i < keys.Length; i++)
            {
                if ((uint)(keys[i] - firstBin) < (uint)(endBin - firstBin))
                {
                    order[cursors[keys[i]]++] = block * Workers.RowsPerBlock + i;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(Body* bodies, int start, int end)
    {
        float* x = X,
            y = Y,
            z = Z,
            radius = Radius;
        int* order = Order;
        for (int i = start; i < end; i++)
        {
            float* body = (float*)(bodies + order[i]);
            (x[i], y[i], z[i], radius[i]) = (body[0], body[1], body[2], body[3]);
        }
    }

    /// <summary>The least and greatest x, y, z and radius; any bit of the faults marks a value that is not finite.</summary>
    private readonly record struct Extent(Vector128<float> Low, Vector128<float> High, Vector128<float> Faults)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static Extent Of(Body* bodies, Block block)
        {
            Vector128<float> low = Vector128.Load((float*)(bodies + block.Start)),
                high = low,
                faults = default;
            for (int row = block.Start; row < block.End; row++)
            {
                var body = Vector128.Load((float*)(bodies + row));
                (low, high, faults) = (
                    Vector128.MinNative(low, body),
                    Vector128.MaxNative(high, body),
                    faults | (body - body)
                );
            }

            return new Extent(low, high, faults);
        }
    }
}
