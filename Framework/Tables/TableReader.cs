using System.Globalization;
using nietras.SeparatedValues;

namespace Angio;

/// <summary>
/// Reads a table as people save it: any common encoding, line end and separator, decimal commas, quotes, a title, empty rows and
/// columns in any order. Every error names the file, the line and the column.
/// </summary>
internal sealed class TableReader : IDisposable
{
    private const int LongestNumber = 64;
    private readonly string _path;
    private readonly Stream _stream;
    private readonly TableHeader _header;
    private readonly SepReader _rows;
    private readonly HashSet<int> _used = [];
    private (char Mark, int Line) _decimal;
    private bool _commaIsDecimal;

    /// <param name="path">The file.</param>
    /// <param name="required">The columns that it must have.</param>
    /// <param name="withoutHeader">The columns of a file that has no header, if the format allows one.</param>
    public TableReader(string path, string[] required, string[]? withoutHeader = null)
    {
        _path = path;
        _stream = TextFile.OpenSeekable(path);
        try
        {
            _header = TableHeader.Find(TextFile.Decode(_stream), path, required, withoutHeader);
            _commaIsDecimal = _header.Separator == ';';
            var text = TextFile.Decode(_stream);
            for (; Line < _header.LinesBeforeRows; Line++)
            {
                text.ReadLine();
            }

            _rows = Sep.New(_header.Separator).Reader(o => o with { HasHeader = false, DisableColCountCheck = true }).From(text);
        }
        catch (Exception error)
        {
            _stream.Dispose();
            throw error as InputException ?? new InputException($"{path} is not a table: {error.Message}", error);
        }
    }

    /// <summary>The current row's line in the file, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>The named columns that nobody asked for.</summary>
    public IEnumerable<string> Unused => _header.Columns.Where((name, index) => name != "" && !_used.Contains(index));

    /// <summary>A column's number, or -1.</summary>
    public int Column(string name)
    {
        int index = Array.IndexOf(_header.Columns, name);
        _used.Add(index);
        return index;
    }

    /// <summary>Moves to the next row that holds anything but a comment.</summary>
    public bool Next()
    {
        while (MoveNext())
        {
            var row = _rows.Current;
            Line++;
            if (row.Span.ContainsAny('\r', '\n'))
            {
                throw Error("a quotation mark is not closed on this line");
            }

            int filled = row.ColCount;
            while (filled > 0 && Text(filled - 1).IsEmpty)
            {
                filled--;
            }

            if (filled == 0 || (Text(0) is ['#', .. var rest] && !(rest is [>= 'A' and <= 'Z', ..] && filled > 1)))
            {
                continue;
            }

            return filled <= _header.Columns.Length ? true : throw Error(
                $"{filled} values under {_header.Columns.Length} columns{(_header.Separator == ',' ? ". With decimal commas, separate values by semicolons" : "")}");
        }

        return _decimal.Mark != ',' || _commaIsDecimal ? false : throw new InputException(
            $"{_path}, line {_decimal.Line}: its commas could mark decimals or thousands. Use decimal points, and no thousands separator.");
    }

    /// <summary>A value without its quotes and outer spaces; empty where the row or the table lacks the column.</summary>
    public ReadOnlySpan<char> Text(int column)
    {
        var row = _rows.Current;
        var text = column >= 0 && column < row.ColCount ? row[column].Span.Trim().Trim("\u001A\uFEFF") : [];
        return text is ['"', .. var inner, '"'] ? inner.Trim() : text;
    }

    /// <summary>A finite number.</summary>
    public double Number(int column)
    {
        var text = Text(column);
        if (text.IsEmpty || text.Length > LongestNumber)
        {
            throw Error(text.IsEmpty ? "the value is missing" : "the value is too long for a number", column);
        }

        Span<char> plain = stackalloc char[text.Length];
        text.Replace(plain, ',', '.');
        plain.Replace('\u2212', '-');
        if (!double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !float.IsFinite((float)value))
        {
            throw Error($"'{text}' is not a finite number{(plain.Count('.') > 1 ? "; remove any thousands separator" : "")}", column);
        }

        if (plain.IndexOf('.') is >= 0 and var mark)
        {
            NoteDecimalMark(text, mark, column);
        }

        return value;
    }

    /// <summary>A number above zero.</summary>
    public double Positive(int column) => Number(column) is var value && (float)value > 0 ? value : throw Error($"it must be positive, not {Text(column)}", column);

    public InputException Error(string cause, int column = -1) =>
        new($"{_path}, line {Line}{(column < 0 ? "" : $", column '{_header.Columns[column]}'")}: {cause}.");

    public void Dispose()
    {
        _rows.Dispose();
        _stream.Dispose();
    }

    private bool MoveNext()
    {
        try
        {
            return _rows.MoveNext();
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            throw new InputException($"{_path}, after line {Line}: a row does not end; look for a quotation mark that is not closed.", error);
        }
    }

    // One file has one decimal mark. Where both appear, one of them groups thousands, and a guess would be wrong a thousandfold.
    private void NoteDecimalMark(ReadOnlySpan<char> text, int mark, int column)
    {
        if (_decimal.Mark == default)
        {
            _decimal = (text[mark], Line);
        }
        else if (_decimal.Mark != text[mark])
        {
            throw Error($"'{text}' has '{text[mark]}' where line {_decimal.Line} has '{_decimal.Mark}'. Use one decimal mark, and no thousands separator", column);
        }

        _commaIsDecimal = _commaIsDecimal || text.Length - mark != 4 || text[..mark].TrimStart("+-\u2212") is not { Length: >= 1 and <= 3 } or ['0', ..];
    }
}
