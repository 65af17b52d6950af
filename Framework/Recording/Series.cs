namespace Angio;

/// <summary>A number that a model reports.</summary>
internal sealed record Measure(string Name, string Unit, Func<double> Read);

/// <summary>The measures recorded so far, a row for each recorded step. The first two columns are time and step.</summary>
public sealed class Series
{
    private readonly List<Measure> _measures;

    internal Series(List<Measure> measures) => _measures = measures;

    /// <summary>The names of the columns.</summary>
    public IReadOnlyList<string> Columns => [.. _measures.Select(measure => measure.Name)];

    /// <summary>The number of rows.</summary>
    public int Count => Stored.Items.Count / _measures.Count;

    internal SavedList<double> Stored { get; } = new("series");

    /// <summary>A copy of one column.</summary>
    public double[] this[string column]
    {
        get
        {
            int index = _measures.FindIndex(measure => measure.Name == column);
            return index < 0
                ? throw new InputException(Names.Unknown("column", column, Columns))
                : [.. Enumerable.Range(0, Count).Select(row => Row(row)[index])];
        }
    }

    internal ReadOnlySpan<double> Row(int row) => Stored.Items.Span.Slice(row * _measures.Count, _measures.Count);

    /// <summary>The row that would be recorded now.</summary>
    internal double[] Sample() => [.. _measures.Select(measure => measure.Read())];

    internal void Record() => Array.ForEach(Sample(), value => Stored.Items.Add(value));

    /// <summary>Rearranges restored rows for today's measures; one that was not recorded then is NaN.</summary>
    internal void AdoptStored(List<string> storedColumns)
    {
        double[] stored = Stored.Items.Span.ToArray();
        int[] sources = [.. _measures.Select(measure => storedColumns.IndexOf(measure.Name))];
        Stored.Items.Clear();
        foreach (double[] row in stored.Chunk(storedColumns.Count))
        {
            Array.ForEach(sources, source => Stored.Items.Add(source < 0 ? double.NaN : row[source]));
        }
    }
}
