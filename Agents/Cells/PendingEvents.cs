using System.Runtime.InteropServices;

namespace Angio.Agents;

/// <summary>Collects a pass's events in one population, and settles them in row order, so that no identity depends on timing.</summary>
internal sealed class PendingEvents(Cells cells)
{
    private readonly List<CellEvents> _lists = [];
    private readonly List<CellEvent> _births = [];
    private readonly List<CellEvent> _departures = [];

    public CellEvents this[int list] => _lists[list];

    public void Prepare(int lists)
    {
        while (_lists.Count < lists)
        {
            _lists.Add(new CellEvents());
        }
    }

    /// <param name="areInOrder">Whether they were asked for in row order.</param>
    public void Settle(bool areInOrder)
    {
        Collect();
        if (!areInOrder)
        {
            CollectionsMarshal.AsSpan(_births).Sort(InRowOrder);
            CollectionsMarshal.AsSpan(_departures).Sort(InRowOrder);
        }

        SettleBirths();
        SettleDepartures();
        foreach (var list in _lists)
        {
            foreach (var (links, link, isMade) in list.LinkChanges)
            {
                links.Change(link, isMade);
            }
        }

        _lists.ForEach(static list => list.Clear());
    }

    private static int InRowOrder(CellEvent a, CellEvent b) => (a.Row, a.Number).CompareTo((b.Row, b.Number));

    private void Collect()
    {
        _births.Clear();
        _departures.Clear();
        foreach (var list in _lists)
        {
            foreach (var asked in list.All)
            {
                var kind = asked.IsBirth ? _births : _departures;
                kind.Add(asked with { Number = kind.Count });
            }
        }
    }

    private void SettleBirths()
    {
        int row = cells.Table.Create(_births.Count);
        foreach (var birth in _births)
        {
            cells.Table.CopyComponents(birth.Row, cells.Table, row);
            cells.BodyRows[row] = birth.Daughter;
            if (birth.Into is null)
            {
                birth.State.WriteTo(row);
            }
            else
            {
                _departures.Add(birth with { Row = row });
            }

            cells.NoteBirth(birth.Row, row++, birth.Share);
        }
    }

    // From the end, so that the row that fills a gap is never one that is still to go.
    private void SettleDepartures()
    {
        for (int end = _departures.Count; end > 0; )
        {
            var latest = _departures[end - 1];
            bool isRemoved = false;
            for (; end > 0 && _departures[end - 1].Row == latest.Row; end--)
            {
                isRemoved |= _departures[end - 1].Into is null;
            }

            if (isRemoved)
            {
                cells.Tally.Value.Removals++;
            }
            else
            {
                Transfer(latest);
            }

            cells.Table.RemoveAt(latest.Row);
        }
    }

    private void Transfer(CellEvent change)
    {
        var into = change.Into!;
        foreach (var amount in cells.Amounts)
        {
            if (amount.In(cells, change.Row) != 0 && into.Table.Find(amount.Column.Layout) is null)
            {
                throw new SimulationException(
                    $"Agent {cells.Entities[change.Row].Id} would lose {amount.Description} on becoming one of '{into.Name}'. Give those cells an Amount of the same name."
                );
            }
        }

        int row = into.Table.Append(1);
        into.Table.Entities[row] = cells.Entities[change.Row];
        into.NoteArrival(row);
        cells.Table.CopyComponents(change.Row, into.Table, row);
        change.State.WriteTo(row);
        cells.Model.World.Index.Note(into.Table, row);
    }
}
