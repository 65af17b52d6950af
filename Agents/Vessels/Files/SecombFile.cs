using System.Numerics;

namespace Angio.Agents;

/// <summary>Reads the network.dat of Secomb's flow and oxygen programs: a heading, a table of segments and a table of nodes.</summary>
internal static class SecombFile
{
    private static readonly string[] Heading =
    [
        "box size",
        "tissue points",
        "outer distance",
        "longest segment",
        "most segments a node",
    ];

    public static VesselGeometry Read(string path)
    {
        using var file = new WordReader(path);
        file.NextLine();
        foreach (string what in Heading)
        {
            NextNumbers(file, what);
        }

        var segments = Table(file, "segments", () =>
        {
            file.Whole("name");
            return (
                IsVessel: file.Whole("type") is 4 or 5,
                From: file.Whole("from"),
                To: file.Whole("to"),
                Diameter: (float)file.NotNegative("diameter"),
                file.Line
            );
        });
        var geometry = new VesselGeometry();
        var nodes = new Dictionary<long, int>();
        geometry.Nodes.AddRange(
            Table(file, "nodes", () =>
                file.Whole("name") is var name && nodes.TryAdd(name, nodes.Count)
                    ? new Vector3((float)file.Number("x"), (float)file.Number("y"), (float)file.Number("z"))
                    : throw file.Error($"node {name} appears twice", "name")
            )
        );
        if (file.Next() && file.IsAtNumber && !StartsTable(file))
        {
            throw file.Error($"the nodes go on past the {nodes.Count} that the file declares");
        }

        file.Finish();

        foreach (var (_, from, to, diameter, line) in segments.Where(segment => segment.IsVessel))
        {
            int Node(long name, string column) =>
                nodes.TryGetValue(name, out int node)
                    ? node
                    : throw file.Error($"there is no node {name}", column, line);
            geometry.Segments.Add(
                from != to
                    ? (Node(from, "from"), Node(to, "to"), diameter)
                    : throw file.Error("the segment joins a node to itself", "to", line)
            );
        }

        if (segments.Count > geometry.SegmentCount)
        {
            geometry.Notes.Add(
                $"{segments.Count - geometry.SegmentCount} segments of {path} are not of type 4 or 5, so are not vessels, and are left out."
            );
        }

        return geometry.Finished(path, joinCoincident: false);
    }

    private static void NextNumbers(WordReader file, string what)
    {
        if (!file.Next() || !file.IsAtNumber)
        {
            throw file.Error($"a network.dat has its {what} here");
        }
    }

    /// <summary>A count, a line of column names, and that many rows.</summary>
    private static List<T> Table<T>(WordReader file, string what, Func<T> row)
    {
        NextNumbers(file, $"number of {what}");
        var (count, line) = (file.Whole($"number of {what}"), file.Line);
        if (count < 0 || !file.Next() || file.IsAtNumber)
        {
            throw file.Error(
                $"a network.dat has the number of {what} here, and then a line of column names; the count of the table before may be too small",
                line: line
            );
        }

        var rows = new List<T>();
        while (rows.Count < count)
        {
            rows.Add(
                file.Next() && file.IsAtNumber && !StartsTable(file)
                    ? row()
                    : throw file.Error($"the {what} end after {rows.Count} rows, but line {line} declares {count}")
            );
        }

        return rows;
    }

    // A count is one number and then words.
    private static bool StartsTable(WordReader file) =>
        file.Rest.TrimStart("0123456789.").TrimStart(" \t;,") is [] or [>= 'A' and <= 'z', ..];
}
