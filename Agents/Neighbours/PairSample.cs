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
        double gapPerLog = 1 / Math.Log(1 - chance);
        for (int bin = firstBin; bin <= lastBin; bin++)
        {
            int from = Math.Max(bin - 1, 0);
            int to = Math.Min(bin + 2, sorted.BinsX);
            int candidates = 0;
            for (int around = 0; around < rowCount; around++)
            {
                candidates += rows[around][to] - rows[around][from];
            }

            for (int cell = cells[bin]; cell < cells[bin + 1]; cell++)
            {
                int place = sorted.Order[cell];

                // The chance of any is at most the sum of the chances, which spares most logarithms.
                if (visitor.Wants(place) && visitor.Draw(place, 0) < candidates * chance)
                {
                    _found.Resize(0);
                    double next = Math.Floor(Math.Log(1 - visitor.Draw(place, 0)) * gapPerLog);
                    for (int number = 1; next < candidates; number++)
                    {
                        NoteIfInReach(cell, Chosen(rows, from, to, (int)next));
                        next += 1 + Math.Floor(Math.Log(1 - visitor.Draw(place, number)) * gapPerLog);
                    }

                    visitor.Visit(place, _found.Span);
                }
            }
        }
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
