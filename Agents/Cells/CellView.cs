using System.Numerics;

namespace Angio.Agents;

/// <summary>One cell of a pair, to read, while no rule changes either.</summary>
public readonly unsafe ref struct CellView
{
    private readonly Cells _cells;
    private readonly int _row;

    internal CellView(Cells cells, int row)
    {
        _cells = cells;
        _row = row;
    }

    /// <summary>Its identity.</summary>
    public Entity Entity => _cells.Entities[_row];

    /// <summary>Its centre.</summary>
    public Vector3 Position => _cells.BodyRows[_row].Position;

    /// <summary>Its radius.</summary>
    public double Radius => _cells.BodyRows[_row].Radius;

    /// <summary>One of its numbers or amounts.</summary>
    public double this[CellNumber number] => number.In(_cells, _row);

    /// <summary>Its concentration of a species.</summary>
    public double this[Species species] => CellSymbols.OfOne(_cells, species, _row, asBeforePass: false);

    /// <summary>One of its values, such as its pressure.</summary>
    public double Sense(CellValue value) => CellSymbols.OfOne(_cells, value, _row, asBeforePass: false);
}
