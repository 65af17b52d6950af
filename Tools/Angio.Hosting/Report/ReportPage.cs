using System.IO.Compression;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace Angio.Hosting;

/// <summary>Writes a report as one HTML file: its script, its style, its text as JSON and its arrays as one compressed block.</summary>
internal static partial class ReportPage
{
    private const int MostBytes = 28_000_000;

    public static void Write(Report report, string path)
    {
        byte[] page = [];
        for (
            double budget = 1;
            page.Length == 0 || (page.Length > MostBytes && budget > 0.01);
            budget *= 0.9 * MostBytes / page.Length
        )
        {
            report.ReadScene(budget);
            page = Encoding.UTF8.GetBytes(Html(report));
        }

        Files.WriteWhole(path, stream => stream.Write(page));
    }

    private static string Html(Report report)
    {
        using var arrays = new MemoryStream();
        string json;
        using (
            var packed = new GZipStream(arrays, new ZLibCompressionOptions { CompressionLevel = 3 }, leaveOpen: true)
        )
        {
            // The default encoder escapes <, > and &, so no name can end the script element that holds the JSON.
            json = JsonSerializer.Serialize(
                new { report, ramps = Palette.Ramps.ToDictionary(ramp => ramp.Key, ramp => Palette.Table(ramp.Value)) },
                WritingArraysTo(packed)
            );
        }

        string script = Script();
        return Slot()
            .Replace(Resource("page.html"), slot => slot.Groups[1].Value switch
                {
                    "title" => WebUtility.HtmlEncode(report.Title),
                    "hash" => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script))),
                    "style" => Resource("page.css"),
                    "json" => json,
                    "arrays" => Convert.ToBase64String(arrays.GetBuffer(), 0, (int)arrays.Length),
                    _ => script,
                });
    }

    private static JsonSerializerOptions WritingArraysTo(Stream block) =>
        new(JsonSerializerDefaults.Web) { Converters = { new ArrayWriter(block), new NumberWriter() } };

    // A page that is opened from disk cannot import, so the modules are joined, each after those that it imports.
    private static string Script()
    {
        var joined = new OrderedDictionary<string, string>();
        void Include(string module)
        {
            string source = Resource(module);
            Import().Matches(source).Select(import => import.Groups[1].Value).ToList().ForEach(Include);
            joined.TryAdd(module, Export().Replace(Import().Replace(source, ""), ""));
        }

        Include("main.js");
        return string.Concat(joined.Values);
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    [GeneratedRegex(@"\{\{(\w+)\}\}")]
    private static partial Regex Slot();

    [GeneratedRegex(@"^import .* from '\./(.*)';\n", RegexOptions.Multiline)]
    private static partial Regex Import();

    [GeneratedRegex("^export ", RegexOptions.Multiline)]
    private static partial Regex Export();

    /// <summary>Moves an array to the block, and leaves its offset and length.</summary>
    private sealed class ArrayWriter(Stream block) : JsonConverter<byte[]>
    {
        private long _offset;

        public override byte[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, byte[] value, JsonSerializerOptions options)
        {
            writer.WriteRawValue($"[{_offset},{value.Length}]");
            block.Write(value);
            _offset += value.Length;
        }
    }

    private sealed class NumberWriter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteRawValue(double.IsFinite(value) ? FormattableString.Invariant($"{value:G10}") : "null");
    }
}
