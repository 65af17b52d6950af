namespace Angio.Agents;

/// <summary>A sum or a mean over neighbours, and the value in which cells keep it.</summary>
internal sealed record NeighbourSum(CellValue Value, Func<CellPair, Expr> Term, bool IsMean)
{
    /// <summary>What the pair loop adds up for it. A mean also needs the count.</summary>
    public Expr[] Terms(CellPair pair) => IsMean ? [Term(pair), 1] : [Term(pair)];
}

/// <summary>Takes one sum in the loop that sums forces, without any force.</summary>
internal sealed unsafe class NeighbourSumPass(Model model, CellIndex index, NeighbourSum sum)
{
    private readonly PairLoop _loop = new(
        model,
        new PairProgram(model, index.Reach, null, [sum]),
        index.Sorted,
        index.Joined,
        sum.Value.Description
    );

    public void Run()
    {
        index.Refresh();
        if (index.Joined.Count > 0)
        {
            _loop.TakeValues();
            _loop.Sum(index.Sorted.Order, null, static (_, _) => { });
            _loop.KeepSums();
        }

        model.Schedule.ReviseAllButPlaces();
    }
}
