namespace Angio;

/// <summary>A run of entities that have the same components, each component a span.</summary>
public readonly ref struct Chunk
{
    private readonly Table _table;
    private readonly int _start;
    private readonly int _count;

    internal Chunk(Table table, int start, int count) => (_table, _start, _count) = (table, start, count);

    /// <summary>The entities, in the order of the spans.</summary>
    public ReadOnlySpan<Entity> Entities => _table.Entities.Slice(_start, _count);

    /// <summary>One component of every entity in the run.</summary>
    public Span<T> GetSpan<T>()
        where T : unmanaged => _table.ColumnOf<T>().Span<T>().Slice(_start, _count);
}
