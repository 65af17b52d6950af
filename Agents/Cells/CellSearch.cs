using System.Numerics;

namespace Angio.Agents;

/// <summary>
/// Finds the cells of a population whose centres are within a distance of a point. Any rule may use it, on any thread.
/// It sees the cells as they were at its first use in the current system, or in one of their own rules, before that rule.
/// </summary>
public sealed class CellSearch
{
    private readonly Cells _cells;
    private readonly double _distance;
    private readonly PointIndex _index = new();
    private readonly PinnedList<Body> _bodies = new("a search for cells");
    private readonly PinnedList<Entity> _entities = new("a search for cells");
    private readonly Lock _refreshing = new();
    private long _copiedAt = -1;
    private long _indexedAt = -1;

    internal CellSearch(Cells cells, double distance) => (_cells, _distance) = (cells, distance);

    /// <summary>How many are in reach.</summary>
    /// <param name="point">Where to look from.</param>
    /// <param name="except">A cell to pass over, such as the one that is looking.</param>
    public int Count(Vector3 point, Entity except = default)
    {
        int count = 0;
        foreach (var (row, _) in Indexed().Near(Require.Place(point)))
        {
            count += _entities[row] != except ? 1 : 0;
        }

        return count;
    }

    /// <summary>The nearest in reach, or null. Of two equally near, it is the older.</summary>
    /// <inheritdoc cref="Count" path="/param"/>
    public (Entity Entity, Body Body)? Nearest(Vector3 point, Entity except = default)
    {
        var (best, least) = (-1, (float.PositiveInfinity, 0UL));
        foreach (var (row, squared) in Indexed().Near(Require.Place(point)))
        {
            if (_entities[row] != except && (squared, _entities[row].Id).CompareTo(least) < 0)
            {
                (best, least) = (row, (squared, _entities[row].Id));
            }
        }

        return best < 0 ? null : (_entities[best], _bodies[best]);
    }

    /// <summary>Copies the cells' places, before a rule of theirs changes them on many threads.</summary>
    internal void Hold()
    {
        _bodies.Resize(_cells.Count);
        _entities.Resize(_cells.Count);
        _cells.BodyRows.CopyTo(_bodies.Span);
        _cells.Entities.CopyTo(_entities.Span);
        (_copiedAt, _indexedAt) = (_cells.Model.Schedule.Revision, -1);
    }

    internal void Forget() => (_copiedAt, _indexedAt) = (-1, -1);

    private PointIndex Indexed()
    {
        long now = _cells.Model.Schedule.Revision;
        if (Volatile.Read(ref _indexedAt) != now)
        {
            lock (_refreshing)
            {
                if (_copiedAt != now)
                {
                    Hold();
                }

                if (_indexedAt != now)
                {
                    _index.Reset(_distance, _bodies.Count, _cells.Model.Grid.Dimensions);
                    for (int row = 0; row < _bodies.Count; row++)
                    {
                        _index.Add(_bodies[row].Position, row);
                    }

                    Volatile.Write(ref _indexedAt, now);
                }
            }
        }

        return _index;
    }
}
