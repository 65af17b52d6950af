using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Angio.Hosting;

/// <summary>Where a command's answers (<paramref name="Out"/>) and its progress and errors (<paramref name="Error"/>) go.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    /// <summary>Whether a person is watching <see cref="Error"/>, so that a progress bar may redraw itself.</summary>
    public bool IsInteractive { get; init; }

    public Interrupt? Interrupt { get; init; }

    public void Notice(string message) => Error.WriteLine($"note: {message}");

    /// <summary>Prints rows in aligned columns. Nothing wraps, so that each row can be searched as one line.</summary>
    public void Table(IEnumerable<string[]> rows, string indent = "")
    {
        var all = rows.ToList();
        int[] widths =
        [
            .. Enumerable
                .Range(0, all.Count == 0 ? 0 : all.Max(row => row.Length))
                .Select(column => all.Max(row => column < row.Length - 1 ? row[column].Length : 0)),
        ];
        all.ForEach(row =>
            Out.WriteLine(
                indent + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd()
            )
        );
    }

    public void Json(Action<Utf8JsonWriter> write)
    {
        using var buffer = new MemoryStream();
        using (
            var json = new Utf8JsonWriter(
                buffer,
                new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
            )
        )
        {
            write(json);
        }

        Out.WriteLine(Encoding.UTF8.GetString(buffer.ToArray()));
    }
}

/// <summary>Writes flat JSON objects from names and values.</summary>
internal static class JsonRows
{
    public static void Members(this Utf8JsonWriter json, params IEnumerable<(string Name, object? Value)> members)
    {
        foreach (var (name, value) in members)
        {
            RunRecord.WriteValue(json, name, value);
        }
    }

    public static void Array<T>(this Utf8JsonWriter json, string? name, IEnumerable<T> items, Action<T> members)
    {
        if (name is not null)
        {
            json.WritePropertyName(name);
        }

        json.WriteStartArray();
        foreach (var item in items)
        {
            json.WriteStartObject();
            members(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
