using System.Numerics;

namespace Angio.Agents;

/// <summary>
/// Finds the cells of a population whose centres are within a distance of a point. Any rule may use it, on any thread.
/// It sees the cells as they were at its first use in the current system, or in one of their own rules, before that rule.
/// </summary>
public sealed class CellSearch
{
    private readonly CellIndex _index;

    internal CellSearch(Cells cells, double distance) =>
        _index = new CellIndex(cells.Model, Reach.Within(distance), [cells]);

    /// <summary>How many are in reach.</summary>
    /// <param name="point">Where to look from.</param>
    /// <param name="except">A cell to pass over, such as the one that is looking.</param>
    public int Count(Vector3 point, Entity except = default) =>
        new NearbyCells(_index, point, radius: 0, except).Count();

    /// <summary>The nearest in reach, or null. Of two equally near, it is the older.</summary>
    /// <inheritdoc cref="Count" path="/param"/>
    public (Entity Entity, Body Body)? Nearest(Vector3 point, Entity except = default)
    {
        (Entity Entity, Body Body)? nearest = null;
        var least = (float.PositiveInfinity, 0UL);
        foreach (var cell in new NearbyCells(_index, point, radius: 0, except))
        {
            var rank = (cell.Offset.LengthSquared(), cell.Entity.Id);
            if (rank.CompareTo(least) < 0)
            {
                least = rank;
                nearest = (cell.Entity, new Body(cell.Position, (float)cell.Radius));
            }
        }

        return nearest;
    }
}
