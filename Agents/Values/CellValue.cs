namespace Angio.Agents;

/// <summary>
/// A number that each cell of some populations has, such as a member of its state or a sum over its neighbours. It can be used in any formula
/// that is taken cell by cell, where it is 0 for a cell of another population. A rule reads it with <see cref="Cell.Sense(CellValue)"/>.
/// </summary>
public class CellValue : Expr
{
    internal CellValue(string description) => Description = description;

    /// <summary>What errors call it.</summary>
    internal string Description { get; }
}

/// <summary>An amount of a substance in each cell. A division shares it out by volume, and a rule can change it as <c>cell[amount]</c>.</summary>
public sealed class CellAmount : CellValue
{
    internal CellAmount(string description)
        : base(description) { }
}

/// <summary>A value that is computed from one of a cell's components whenever it is read.</summary>
internal abstract unsafe class ComponentValue(Cells cells, Column column) : CellValue($"a value of '{cells.Name}'")
{
    public Cells Cells => cells;

    public Column Column => column;

    public abstract void Read(byte* rows, int first, Span<double> into);
}

internal sealed unsafe class ComponentValue<T>(Cells cells, Func<T, double> value)
    : ComponentValue(cells, cells.Table.ColumnOf<T>())
    where T : unmanaged
{
    public override void Read(byte* rows, int first, Span<double> into)
    {
        for (int i = 0; i < into.Length; i++)
        {
            into[i] = value(((T*)rows)[first + i]);
        }
    }
}
