using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio.Fields;

/// <summary>The sum and extremes of a field. Sums are taken in double precision, in an order that does not depend on the thread count.</summary>
internal readonly unsafe record struct FieldSummary(double Sum, double Min, double Max)
{
    private static readonly FieldSummary Nothing = new(0, double.PositiveInfinity, double.NegativeInfinity);

    public static FieldSummary Of(Field field)
    {
        var layout = field.Layout;
        byte* values = field.Array.ForReading();
        byte* open = field.Open is null ? null : field.Open.Array.ForReading();
        int rowsPerPart = 4 * layout.RowsWorthAThread,
            parts = (layout.Rows + rowsPerPart - 1) / rowsPerPart;
        var summaries = ArrayPool<FieldSummary>.Shared.Rent(parts);
        field.Owner.Model.Workers.For(parts, (part, _) =>
            summaries[part] = OfRows(
                layout,
                values,
                open,
                part * rowsPerPart,
                Math.Min(layout.Rows, (part + 1) * rowsPerPart)
            )
        );
        var whole = summaries.Take(parts).Aggregate(Nothing, (a, b) => a.With(b.Sum, b.Min, b.Max));
        ArrayPool<FieldSummary>.Shared.Return(summaries);
        return whole;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static FieldSummary OfRows(FieldLayout layout, byte* values, byte* open, int firstRow, int endRow)
    {
        Vector512<double> sum = Vector512<double>.Zero,
            min = Vector512.Create(Nothing.Min),
            max = Vector512.Create(Nothing.Max);
        for (int row = firstRow; row < endRow; row++)
        {
            for (int i = 0, at = layout.RowOffset(row); i < layout.Nx; i += Vector512<double>.Count)
            {
                var loaded = layout.IsDouble
                    ? Vector512.Load((double*)values + at + i)
                    : Vector512.WidenLower(Vector256.Load((float*)values + at + i).ToVector512Unsafe());
                var inRow = Vector512.LessThan(Vector512<double>.Indices, Vector512.Create((double)(layout.Nx - i)));
                if (open is not null)
                {
                    inRow &= Vector512.GreaterThan(
                        layout.IsDouble
                            ? LaneMath.LoadWide((double*)open + at + i)
                            : LaneMath.LoadWide((float*)open + at + i),
                        default
                    );
                }

                sum += loaded & inRow;
                min = Vector512.ConditionalSelect(inRow, Vector512.MinNative(min, loaded), min);
                max = Vector512.ConditionalSelect(inRow, Vector512.MaxNative(max, loaded), max);
            }
        }

        var summary = Nothing;
        for (int lane = 0; lane < Vector512<double>.Count; lane++)
        {
            summary = summary.With(sum[lane], min[lane], max[lane]);
        }

        return summary;
    }

    private FieldSummary With(double sum, double min, double max) =>
        new(Sum + sum, Math.Min(Min, min), Math.Max(Max, max));
}
