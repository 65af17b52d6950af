namespace Angio;

/// <summary>A run of entities that have the same components, each component a span.</summary>
public readonly ref struct Chunk
{
    private readonly Table _table;
    private readonly int _start;
    private readonly int _count;

    // Set in a parallel query, where the turn is this run's.
    private readonly Turn? _turn;

    internal Chunk(Table table, int start, int count, Turn? turn = null)
    {
        _table = table;
        _start = start;
        _count = count;
        _turn = turn;
    }

    /// <summary>The entities, in the order of the spans.</summary>
    public ReadOnlySpan<Entity> Entities => _table.Entities.Slice(_start, _count);

    /// <summary>One component of every entity in the run.</summary>
    public Span<T> GetSpan<T>()
        where T : unmanaged
    {
        var column = _table.ColumnOf<T>();
        column.WasLent = true;
        _table.Lendings++;
        return (_turn is null ? column.Lend<T>() : column.Span<T>()).Slice(_start, _count);
    }

    /// <summary>In a parallel query, narrows the turn to some of the run's entities.</summary>
    internal unsafe void GiveTurnTo(int first, int count = 1) =>
        _turn?.GiveTo((Entity*)_table.Identities.Start + _start + first, count);
}
