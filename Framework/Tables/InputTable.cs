namespace Angio;

/// <summary>
/// A table that a model's first state is made from, as people save it: in any common encoding, with any separator, decimal mark and order
/// of columns. Every error names the file, the line and the column.
/// </summary>
public sealed class InputTable : IDisposable
{
    private readonly TableReader _reader;

    /// <summary>Opens a file.</summary>
    /// <param name="model">The model whose first state it shapes.</param>
    /// <param name="path">The file.</param>
    /// <param name="required">The columns that its header must name.</param>
    /// <param name="withoutHeader">If it may lack a header: its columns then.</param>
    public InputTable(Model model, string path, IEnumerable<string> required, IEnumerable<string>? withoutHeader = null)
    {
        _reader = new TableReader(path, [.. required.Select(Spelling)], withoutHeader?.Select(Spelling).ToArray());
        InitialFiles.Note(model, path);
    }

    /// <summary>The columns' names, in their <see cref="Spelling"/>.</summary>
    public IReadOnlyList<string> Columns => _reader.Columns;

    /// <summary>A name as it is compared: in lower case, with _ for spaces and hyphens.</summary>
    public static string Spelling(string name) => TableHeader.Normalise(name);

    /// <summary>Whether a column of this name holds people's notes.</summary>
    public static bool IsRemark(string column) => TableReader.IsRemark(column);

    /// <summary>A column's number, or -1.</summary>
    public int Column(string name) => _reader.Column(Spelling(name));

    /// <summary>Moves to the next row, and says whether there is one.</summary>
    public bool Next() => _reader.Next();

    /// <summary>A value of the row; empty where the row or the table lacks the column.</summary>
    public ReadOnlySpan<char> Text(int column) => _reader.Text(column);

    /// <summary>A value of the row, which must be a finite number.</summary>
    public double Number(int column) => _reader.Number(column);

    /// <summary>An error at this row, and at a column unless that is -1.</summary>
    public InputException Error(string cause, int column = -1) => _reader.Error(cause, column);

    /// <inheritdoc/>
    public void Dispose() => _reader.Dispose();
}
