namespace Angio.Agents;

/// <summary>Division that needs room, for <see cref="Cells{TState}.DivideIntoSpace"/>.</summary>
public sealed record SpacedDivision<TState>
{
    /// <summary>Which cells want to divide.</summary>
    public required Func<TState, bool> IsReady { get; init; }

    /// <summary>The state of both cells after a division, from the mother's.</summary>
    public required Func<TState, TState> Afterwards { get; init; }

    /// <summary>How far from her mother the daughter is put, in a random direction.</summary>
    public required double Distance
    {
        get;
        init => field = Require.NotNegative(value, nameof(Distance));
    }

    /// <summary>No other cell's centre may be nearer to that place than this.</summary>
    public required double Gap
    {
        get;
        init => field = Require.NotNegative(value, nameof(Gap));
    }

    /// <summary>The directions that a cell tries in one step; 8 by default.</summary>
    public int Tries
    {
        get;
        init => field = (int)Require.NotNegative(value, nameof(Tries));
    } = 8;
}

internal sealed class SpacedDivisionPass<TState>(Cells<TState> cells, SpacedDivision<TState> rule, string name)
    where TState : unmanaged
{
    private readonly ulong _purpose = RandomKey.Purpose(name);
    private readonly PointIndex _taken = new(cells.Model.Grid);
    private readonly PinnedList<int> _order = new("cell division");

    public void Run(Tick tick)
    {
        var key = cells.Model.RandomKeyFor(_purpose);
        _taken.Reset(rule.Gap, cells.Count);
        for (int row = 0; row < cells.Count; row++)
        {
            _taken.Add(cells.BodyRows[row].Position, row);
        }

        _order.Resize(cells.Count);
        key.Stream(0).FillShuffled(_order.Span);
        foreach (int row in _order.Span)
        {
            if (rule.IsReady(cells.States[row]))
            {
                TryDivide(row, key.Stream(cells.Entities[row].Id));
            }
        }
    }

    private void TryDivide(int mother, KeyedRandom random)
    {
        var grid = cells.Model.Grid;
        for (int attempt = 0; attempt < rule.Tries; attempt++)
        {
            var place = grid.Wrapped(
                cells.BodyRows[mother].Position + (float)rule.Distance * random.Direction(grid.Dimensions)
            );
            if (grid.Contains(place) && IsFree(place, mother))
            {
                int daughter = cells.Table.Create();
                cells.States[mother] = rule.Afterwards(cells.States[mother]);
                cells.Table.CopyComponents(mother, cells.Table, daughter);
                cells.BodyRows[daughter].Position = place;
                cells.NoteBirth(mother, daughter, share: 0.5);
                _taken.Add(place, daughter);
                return;
            }
        }
    }

    private bool IsFree(System.Numerics.Vector3 place, int mother)
    {
        foreach (var (row, _) in _taken.Near(place))
        {
            if (row != mother)
            {
                return false;
            }
        }

        return true;
    }
}
