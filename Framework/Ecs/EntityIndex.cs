using System.Diagnostics.CodeAnalysis;

namespace Angio;

/// <summary>
/// Finds an entity's row. It is a cache that is filled on demand and checked against the table on each use, so a population
/// that is sorted every step and never looked up by identity costs it neither time nor memory.
/// </summary>
internal sealed class EntityIndex(List<Table> tables)
{
    private const int PageBits = 12;
    private const int PageMask = (1 << PageBits) - 1;
    private readonly Lock _refreshing = new();
    private (int Table, int Row)[]?[] _pages = [];

    public bool TryFind(Entity entity, [NotNullWhen(true)] out Table? table, out int row)
    {
        if (TryCached(entity, out table, out row))
        {
            return true;
        }

        lock (_refreshing)
        {
            while (!TryCached(entity, out table, out row))
            {
                if (LeastStale() is not { } stale)
                {
                    return false;
                }

                for (; stale.IndexedRows < stale.Count; stale.IndexedRows++)
                {
                    Note(stale, stale.IndexedRows);
                }
            }
        }

        return true;
    }

    public void Note(Table table, int row)
    {
        ulong id = table.Entities[row].Id;
        int page = checked((int)(id >> PageBits));
        if (page >= _pages.Length)
        {
            Array.Resize(ref _pages, 2 * page + 1);
        }

        (_pages[page] ??= new (int, int)[1 << PageBits])[id & PageMask] = (table.Number, row);
    }

    private Table? LeastStale()
    {
        Table? least = null;
        foreach (var table in tables)
        {
            int stale = table.Count - table.IndexedRows;
            if (stale > 0 && (least is null || stale < least.Count - least.IndexedRows))
            {
                least = table;
            }
        }

        return least;
    }

    private bool TryCached(Entity entity, [NotNullWhen(true)] out Table? table, out int row)
    {
        var pages = _pages;
        if (entity.Id >> PageBits < (ulong)pages.Length && pages[entity.Id >> PageBits] is { } page)
        {
            (int number, row) = page[entity.Id & PageMask];
            table = tables[number];
            return row < table.Count && table.Entities[row] == entity;
        }

        (table, row) = (null, 0);
        return false;
    }
}
