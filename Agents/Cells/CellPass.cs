using System.Runtime.CompilerServices;

namespace Angio.Agents;

/// <summary>The divisions and removals that one block of cells asked for, in row order.</summary>
internal sealed class CellEvents
{
    public List<(int Mother, Body Body)> Births { get; } = [];

    public List<int> Removals { get; } = [];
}

/// <summary>Applies a rule to every cell in parallel, then settles births and removals in row order, so that no identity depends on timing.</summary>
internal sealed unsafe class CellPass<TState, TRule>(Cells<TState> cells, string name, TRule rule)
    where TState : unmanaged
    where TRule : struct, ICellRule<TState>
{
    private const int Batch = 256;
    private readonly ulong _purpose = RandomKey.Purpose(name);
    private readonly List<CellEvents> _events = [];
    private bool? _mayLook;

    public void Run(Tick tick)
    {
        var model = cells.Model;
        while (_events.Count < Workers.BlocksIn(cells.Count))
        {
            _events.Add(new CellEvents());
        }

        var key = model.RandomKeyFor(_purpose);
        cells.Searches.ForEach(search => search.Hold());
        _mayLook ??= RuleReach.MaySeeOthers(rule);
        model.InParallel(
            [cells.Table],
            _mayLook.Value,
            "inside a cell's rule. Use cell.Divide() or cell.Remove(), or a CommandBuffer.",
            () => model.Workers.ForBlocks(cells.Count, block => RunBlock(block, key, tick.Dt))
        );

        SettleBirths();
        SettleRemovals();
        cells.Searches.ForEach(search => search.Forget());
    }

    [SkipLocalsInit]
    private void RunBlock(Block block, RandomKey key, double dt)
    {
        var table = cells.Table;
        var identities = (ulong*)table.Identities.Start;
        var states = (TState*)table.ColumnOf<TState>().Start;
        var cell = new Cell(cells, (Body*)table.ColumnOf<Body>().Start, _events[block.Number], dt);
        ulong* bits = stackalloc ulong[2 * Batch];
        using var scope = Turn.Begin(cells.Model.Schedule);
        try
        {
            for (int start = block.Start; start < block.End; start += Batch)
            {
                int count = Math.Min(Batch, block.End - start);
                key.Prefetch(identities + start, count, bits, bits + Batch);
                RunBatch(ref cell, key, start, count, identities, states, bits);
            }
        }
        catch (Exception error)
        {
            throw AgentFault.Of(cell.Entity, cells.Name, error);
        }
    }

    // Apart from RunBlock, whose stackalloc keeps the runtime from recompiling it with what it learns about the rule.
    private void RunBatch(
        ref Cell cell,
        RandomKey key,
        int start,
        int count,
        ulong* identities,
        TState* states,
        ulong* bits
    )
    {
        var own = rule;
        var turn = Turn.Current;
        for (int i = 0; i < count; i++)
        {
            turn.GiveTo((Entity*)identities + start + i);
            cell.BeginTurn(start + i, key, identities[start + i], bits[i], bits[Batch + i]);
            own.Apply(ref cell, ref states[start + i]);
        }
    }

    private void SettleBirths()
    {
        foreach (var events in _events)
        {
            int row = cells.Table.Create(events.Births.Count);
            foreach (var (mother, body) in events.Births)
            {
                cells.Table.CopyComponents(mother, cells.Table, row);
                cells.BodyRows[row++] = body;
            }

            cells.Tally.Value.Divisions += events.Births.Count;
            events.Births.Clear();
        }
    }

    // From the end, so that the row that fills a gap is never one that is still to go.
    private void SettleRemovals()
    {
        for (int block = _events.Count - 1; block >= 0; block--)
        {
            var removals = _events[block].Removals;
            for (int i = removals.Count - 1; i >= 0; i--)
            {
                cells.Table.RemoveAt(removals[i]);
            }

            cells.Tally.Value.Removals += removals.Count;
            removals.Clear();
        }
    }
}
