using System.Numerics;
using System.Runtime.CompilerServices;

namespace Angio.Agents;

/// <summary>Gives each cell a row of independent random numbers.</summary>
internal interface ISampledPairVisitor : IPairVisitor
{
    /// <summary>Uniform from 0 to 1.</summary>
    double Draw(int cell, int number);
}

/// <summary>
/// Lists each neighbour of every sorted cell with a small chance, in a space that does not wrap. The plain loop would find all neighbours and draw
/// for each. Here the gaps between chosen candidates are drawn, which are geometric, so only the chosen ones have their distance taken.
/// </summary>
internal sealed unsafe class PairSample(CellIndex index)
{
    private const int RowsAround = 9;

    private readonly PinnedList<int> _found = new("a neighbour search");
    private readonly PinnedList<int> _hopeful = new("a neighbour search");

    // For each bin along a row: the spheres of the rows around it that lie before that bin, plus a constant.
    private readonly PinnedList<int> _before = new("a neighbour search");

    /// <summary>Goes through the rows of bins that begin within a block of sorted cells.</summary>
    public void Walk<TVisitor>(Block block, double chance, ref TVisitor visitor)
        where TVisitor : struct, ISampledPairVisitor
    {
        var sorted = index.Sorted;
        for (int row = sorted.FirstRowFrom(block.Start), end = sorted.FirstRowFrom(block.End); row < end; row++)
        {
            if (sorted.TryFindOccupied(row, out int firstBin, out int lastBin))
            {
                WalkRow(row, firstBin, lastBin, chance, ref visitor);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Chosen(int** rows, int from, int to, int candidate)
    {
        while (candidate >= (*rows)[to] - (*rows)[from])
        {
            candidate -= (*rows)[to] - (*rows)[from];
            rows++;
        }

        return (*rows)[from] + candidate;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WalkRow<TVisitor>(int row, int firstBin, int lastBin, double chance, ref TVisitor visitor)
        where TVisitor : struct, ISampledPairVisitor
    {
        var sorted = index.Sorted;
        int** rows = stackalloc int*[RowsAround];
        int rowCount = FindRows(row, rows);
        int* cells = sorted.Starts + row * sorted.BinsX;
        int most = CountCandidates(rows, rowCount, Math.Max(firstBin - 1, 0), Math.Min(lastBin + 2, sorted.BinsX));
        double gapPerLog = 1 / Math.Log(1 - chance);
        int bin = firstBin;

        // The chance of any is at most the sum of the chances, which spares most cells their logarithms.
        foreach (int cell in Hopeful(cells[firstBin], cells[lastBin + 1], most * chance, ref visitor))
        {
            while (cell >= cells[bin + 1])
            {
                bin++;
            }

            int from = Math.Max(bin - 1, 0);
            int to = Math.Min(bin + 2, sorted.BinsX);
            int candidates = _before.Start[to] - _before.Start[from];
            int place = sorted.Order[cell];
            _found.Resize(0);
            double next = Math.Floor(Math.Log(1 - visitor.Draw(place, 0)) * gapPerLog);
            for (int number = 1; next < candidates; number++)
            {
                NoteIfInReach(cell, Chosen(rows, from, to, (int)next));
                next += 1 + Math.Floor(Math.Log(1 - visitor.Draw(place, number)) * gapPerLog);
            }

            if (_found.Count > 0)
            {
                visitor.Visit(place, _found.Span);
            }
        }
    }

    /// <summary>Fills <see cref="_before"/> from one bin to another, and gives the most candidates that any cell between them has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CountCandidates(int** rows, int rowCount, int from, int to)
    {
        // A sum may overflow, but the difference of two is right.
        int* before = _before.Scratch(index.Sorted.BinsX + 1);
        int most = 0;
        for (int bin = from; bin <= to; bin++)
        {
            int sum = 0;
            for (int around = 0; around < rowCount; around++)
            {
                sum += rows[around][bin];
            }

            before[bin] = sum;
            most = Math.Max(most, sum - before[Math.Max(bin - 3, from)]);
        }

        return most;
    }

    /// <summary>The sorted cells that want a visit and whose first draw is below a limit. It has no branch, since each would be a toss of a coin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> Hopeful<TVisitor>(int first, int end, double limit, ref TVisitor visitor)
        where TVisitor : struct, ISampledPairVisitor
    {
        int* hopeful = _hopeful.Scratch(end - first);
        int* places = index.Sorted.Order;
        int count = 0;
        for (int cell = first; cell < end; cell++)
        {
            hopeful[count] = cell;
            count += (visitor.Wants(places[cell]) ? 1 : 0) & (visitor.Draw(places[cell], 0) < limit ? 1 : 0);
        }

        return new Span<int>(hopeful, count);
    }

    /// <summary>Lists the starts of the rows of bins around one, and counts them.</summary>
    private int FindRows(int row, int** into)
    {
        var sorted = index.Sorted;
        var (ownZ, ownY) = Math.DivRem(row, sorted.BinsY);
        int count = 0;
        for (int z = Math.Max(ownZ - 1, 0); z <= Math.Min(ownZ + 1, sorted.BinsZ - 1); z++)
        {
            for (int y = Math.Max(ownY - 1, 0); y <= Math.Min(ownY + 1, sorted.BinsY - 1); y++)
            {
                into[count++] = sorted.Starts + (z * sorted.BinsY + y) * sorted.BinsX;
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteIfInReach(int cell, int other)
    {
        var own = index.Sorted.BodyAt(cell);
        var theirs = index.Sorted.BodyAt(other);
        float reach = (own.Radius + theirs.Radius) * (float)index.Reach.Contacts + (float)index.Reach.Distance;
        if (Vector3.DistanceSquared(own.Position, theirs.Position) <= reach * reach)
        {
            _found.Add(index.Sorted.Order[other]);
        }
    }
}
