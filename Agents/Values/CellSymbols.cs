using Angio.Fields;

namespace Angio.Agents;

/// <summary>What the symbols of a formula stand for in a cell.</summary>
internal static unsafe class CellSymbols
{
    public static bool IsPerCell(Expr symbol) => symbol is CellValue or Species;

    /// <summary>Refuses a value that none of the populations has, which would be 0 in every cell.</summary>
    public static void RequireKnown(Expr symbol, IReadOnlyList<Cells> populations)
    {
        if (IsPerCell(symbol) && !populations.Any(cells => Has(cells, symbol)))
        {
            throw Unknown(symbol, populations);
        }
    }

    public static InputException Unknown(Expr symbol, IEnumerable<Cells> populations)
    {
        string what = symbol is Species species ? $"the species '{species.Name}'" : ((CellValue)symbol).Description;
        return new InputException(
            $"The cells of {string.Join(" and ", populations.Select(cells => $"'{cells.Name}'"))} are asked for {what}, which they do not have."
        );
    }

    public static double OfOne(Cells cells, Expr symbol, int row, bool asBeforePass)
    {
        if (!Has(cells, symbol) && !asBeforePass)
        {
            throw Unknown(symbol, [cells]);
        }

        double value = 0;
        Read(cells, symbol, row, new Span<double>(ref value), asBeforePass);
        return value;
    }

    /// <summary>A symbol's values in a run of rows.</summary>
    public static void Read(Cells cells, Expr symbol, int first, Span<double> into, bool asBeforePass = true)
    {
        byte* Rows(Column column) => asBeforePass ? column.Settled : column.Start;
        if (symbol is ComponentValue computed && computed.Cells == cells)
        {
            computed.Read(Rows(computed.Column), first, into);
        }
        else if (cells.FindNumber(symbol) is { } stored)
        {
            new Span<double>((double*)Rows(stored) + first, into.Length).CopyTo(into);
        }
        else if (IsPerCell(symbol))
        {
            into.Clear();
        }
        else
        {
            ReadAtPlaces((Body*)Rows(cells.Table.ColumnOf<Body>()) + first, symbol, into);
        }
    }

    private static bool Has(Cells cells, Expr symbol) =>
        symbol is ComponentValue computed ? computed.Cells == cells : cells.FindNumber(symbol) is not null;

    private static void ReadAtPlaces(Body* bodies, Expr symbol, Span<double> into)
    {
        var field = symbol as Field;
        int axis = (symbol as Coordinate.Symbol)?.Axis ?? 0;
        for (int i = 0; i < into.Length; i++)
        {
            into[i] = field is null
                ? bodies[i].Position[axis]
                : field.ValueAt(field.Owner.OffsetOf(bodies[i].Position), inSpatialOrder: true);
        }
    }
}
