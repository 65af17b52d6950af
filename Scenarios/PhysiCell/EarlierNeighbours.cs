using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>
/// PhysiCell updates phenotypes one cell after another, so a cell's contacts include the deaths and transformations that earlier cells have had in
/// the same update. Here each cell first announces its change, and those with later identities then add it to the contacts that they remember.
/// </summary>
internal sealed class EarlierNeighbours
{
    private readonly CellNumber _turn;
    private readonly Signal[] _signals;
    private readonly CellNumber[] _memories;
    private readonly CellNumber[] _announced;
    private readonly CellValue[] _heard;

    public EarlierNeighbours(Project project, Cells<PhysiCellState> cells, Signals signals)
    {
        _turn = cells.Number("turn");
        _signals = [.. signals.Contacts];
        _memories = [.. _signals.Select(signals.MemoryOf)];
        _announced = [.. _signals.Select(signal => cells.Number($"change in {project.Vocabulary.NameOf(signal)}"))];
        _heard = new CellValue[_signals.Length];
    }

    /// <summary>Adds the systems that pass the announcements on.</summary>
    public void AddSums(Neighbours near, PairForces forces)
    {
        foreach (var (index, change) in _announced.Index())
        {
            _heard[index] = near.Sum($"changes of contacts {index + 1}", pair =>
                Expr.If(forces.AreNeighbours(pair) & pair.Other(_turn) < pair.Own(_turn), pair.Other(change), 0)
            );
        }
    }

    public void Announce(in Cell cell, in PhysiCellState before, in PhysiCellState after)
    {
        cell[_turn] = cell.Entity.Id;
        for (int index = 0; index < _signals.Length; index++)
        {
            cell[_announced[index]] = Signals.Counts(_signals[index], after) - Signals.Counts(_signals[index], before);
        }
    }

    public void Hear(in Cell cell, in PhysiCellState state)
    {
        if (!state.KnowsNeighbours)
        {
            return;
        }

        for (int index = 0; index < _signals.Length; index++)
        {
            // A neighbour that has only just come within reach was never counted.
            cell[_memories[index]] = Math.Max(cell[_memories[index]] + cell.Sense(_heard[index]), 0);
        }
    }
}
