using System.Numerics;
using System.Runtime.InteropServices;

namespace Angio.Agents;

/// <summary>Vessels as points and straight pieces, before they are added to a model.</summary>
public sealed class VesselGeometry
{
    internal List<Vector3> Nodes { get; private init; } = [];

    internal List<(int From, int To, float Diameter)> Segments { get; private init; } = [];

    /// <summary>The number of straight pieces.</summary>
    public int SegmentCount => Segments.Count;

    /// <summary>The sum of their lengths.</summary>
    public double Length => Segments.Sum(LengthOf);

    /// <summary>The sum of their volumes, as cylinders.</summary>
    public double Volume =>
        Segments.Sum(segment => Math.PI / 4 * segment.Diameter * segment.Diameter * LengthOf(segment));

    /// <summary>The sides of the smallest box that holds every point.</summary>
    public Vector3 Size => Corner(Vector3.Max) - Corner(Vector3.Min);

    /// <summary>What the user should be told about the file that this came from, once it is added to a model.</summary>
    internal List<string> Notes { get; private init; } = [];

    /// <summary>The file that it came from, if any.</summary>
    internal string? Source { get; private set; }

    /// <summary>
    /// Reads a network in the format that its extension names: SWC (.swc), VTK polylines with a Radius or Diameter array (.vtp), Secomb's network.dat (.dat),
    /// or else a table with the columns node_from, node_to, diameter, x0, y0, z0, x1, y1 and z1, a straight piece a row. Lengths keep the file's unit.
    /// </summary>
    /// <exception cref="InputException">The file is missing or wrong; the message names the line and column.</exception>
    public static VesselGeometry Read(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".swc" => SwcFile.Read(path),
            ".vtp" or ".vtk" or ".vtu" => VtpFile.Read(path),
            ".dat" => SecombFile.Read(path),
            _ => SegmentCsv.Read(path),
        };

    /// <summary>Adds one unbranched vessel through these points, joined to nothing else.</summary>
    public VesselGeometry Add(double diameter, params ReadOnlySpan<Vector3> points)
    {
        for (int point = 1; point < points.Length; point++)
        {
            Segments.Add((Nodes.Count + point - 1, Nodes.Count + point, (float)Require.Positive(diameter)));
        }

        foreach (var point in points)
        {
            Nodes.Add(Require.Place(point));
        }
        return this;
    }

    /// <summary>A copy whose bounding box is centred on the origin.</summary>
    public VesselGeometry Centred()
    {
        var centre = (Corner(Vector3.Max) + Corner(Vector3.Min)) / 2;
        return Copy(Nodes.ConvertAll(node => node - centre), [.. Segments]);
    }

    /// <summary>A copy with coordinates and diameters multiplied by a factor.</summary>
    public VesselGeometry Scaled(double factor)
    {
        float by = (float)Require.Positive(factor);
        return Copy(Nodes.ConvertAll(node => node * by), Segments.ConvertAll(s => (s.From, s.To, s.Diameter * by)));
    }

    /// <summary>A copy with only the pieces whose two ends pass the test.</summary>
    public VesselGeometry Where(Func<Vector3, Vector3, bool> keep) =>
        Copy([.. Nodes], Segments.FindAll(s => keep(Nodes[s.From], Nodes[s.To])));

    /// <summary>A copy in which a piece of length l is cut into max(1, floor(l / <paramref name="length"/>)) equal segments.</summary>
    public VesselGeometry Cut(double length)
    {
        // A whole number of lengths must stay whole in any units.
        const double RoundingSlack = 1e-6;
        MemoryBudget.Check(Length / Require.Positive(length) * 100, "cutting vessels this short");
        var cut = Copy([.. Nodes], []);
        foreach (var segment in Segments)
        {
            int parts = Math.Max(1, (int)(LengthOf(segment) / length * (1 + RoundingSlack))),
                previous = segment.From;
            for (int part = 1; part < parts; part++)
            {
                cut.Segments.Add((previous, cut.Nodes.Count, segment.Diameter));
                previous = cut.Nodes.Count;
                cut.Nodes.Add(Nodes[segment.From] + (Nodes[segment.To] - Nodes[segment.From]) * ((float)part / parts));
            }

            cut.Segments.Add((previous, segment.To, segment.Diameter));
        }

        return cut;
    }

    /// <summary>Ends the reading of a file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="joinCoincident">Whether points in one place are one node, as in formats that repeat a point where branches meet.</param>
    internal VesselGeometry Finished(string path, bool joinCoincident)
    {
        Source = path;
        if (joinCoincident)
        {
            var first = new Dictionary<Vector3, int>();
            int[] joined =
            [
                .. Nodes.Select(
                    (node, index) => first.TryAdd(node + Vector3.Zero, index) ? index : first[node + Vector3.Zero]
                ),
            ];
            foreach (ref var segment in CollectionsMarshal.AsSpan(Segments))
            {
                (segment.From, segment.To) = (joined[segment.From], joined[segment.To]);
            }

            if (Segments.RemoveAll(segment => segment.From == segment.To) is > 0 and var empty)
            {
                Notes.Add($"{empty} segments of {path} have no length, so their ends are joined into one node.");
            }
        }

        if (Segments.Count(segment => segment.Diameter == 0) is > 0 and var closed)
        {
            Notes.Add($"{closed} segments of {path} have a diameter of 0.");
        }

        return Segments.Count > 0 ? this : throw new InputException($"{path} holds no segments.");
    }

    private VesselGeometry Copy(List<Vector3> nodes, List<(int, int, float)> segments) =>
        new()
        {
            Nodes = nodes,
            Segments = segments,
            Notes = [.. Notes],
            Source = Source,
        };

    private double LengthOf((int From, int To, float Diameter) segment) =>
        Vector3.Distance(Nodes[segment.From], Nodes[segment.To]);

    private Vector3 Corner(Func<Vector3, Vector3, Vector3> pick) =>
        Segments.Select(s => pick(Nodes[s.From], Nodes[s.To])).DefaultIfEmpty().Aggregate(pick);
}
