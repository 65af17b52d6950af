using System.Numerics;
using System.Xml.Linq;

namespace Angio.Agents;

/// <summary>Reads the polylines of a VTK PolyData file, with a radius or a diameter for each point or for each line.</summary>
internal static class VtpFile
{
    public static VesselGeometry Read(string path)
    {
        using var file = new VtkReader(path);
        var geometry = new VesselGeometry();
        foreach (
            var piece in file.Type == "PolyData"
                ? file.Pieces
                : throw new InputException($"{path} holds {file.Type}, and a network is PolyData (.vtp).")
        )
        {
            if (file.Count(piece, "NumberOfLines") > 0)
            {
                ReadLines(file, piece, geometry, ReadPoints(file, piece, geometry));
            }
        }

        return geometry.Finished(path, joinCoincident: true);
    }

    private static XElement Array(VtkReader file, XElement piece, string section, string? name = null) =>
        piece
            .Elements(section)
            .Elements("DataArray")
            .FirstOrDefault(array => name is null || VtkReader.NameOf(array) == name)
        ?? throw file.Error(piece, $"the piece has no {section} {name}".TrimEnd());

    private static int ReadPoints(VtkReader file, XElement piece, VesselGeometry geometry)
    {
        var (array, first) = (Array(file, piece, "Points"), geometry.Nodes.Count);
        var xyz = file.Read(array, 3 * file.Count(piece, "NumberOfPoints"));
        for (long at = 0; at < xyz.Count; at += 3)
        {
            var point = new Vector3((float)xyz[at], (float)xyz[at + 1], (float)xyz[at + 2]);
            geometry.Nodes.Add(
                point - point == Vector3.Zero
                    ? point
                    : throw file.Error(array, $"point {at / 3} is at {Cells.Describe(point)}")
            );
        }

        return first;
    }

    private static void ReadLines(VtkReader file, XElement piece, VesselGeometry geometry, int firstNode)
    {
        var (endsArray, pointsArray) = (
            Array(file, piece, "Lines", "offsets"),
            Array(file, piece, "Lines", "connectivity")
        );
        var ends = file.Read(endsArray, file.Count(piece, "NumberOfLines"));
        long End(long line) =>
            line < 0 ? 0
            : ends[line] is var end
            && double.IsInteger(end)
            && end is >= 0 and < int.MaxValue
            && (line == 0 || end >= ends[line - 1])
                ? (long)end
            : throw file.Error(endsArray, $"the offset of polyline {line} is impossible");
        var points = file.Read(pointsArray, End(ends.Count - 1));
        int Point(long at) =>
            points[at] is var point && double.IsInteger(point) && point >= 0 && point < geometry.Nodes.Count - firstNode
                ? (int)point
                : throw file.Error(
                    pointsArray,
                    FormattableString.Invariant($"a polyline names point {point}, which is not in the file")
                );
        var radius = Radii(file, piece);
        for (long line = 0; line < ends.Count; line++)
        {
            for (long at = End(line - 1) + 1, end = Math.Min(End(line), points.Count); at < end; at++)
            {
                geometry.Segments.Add(
                    (
                        firstNode + Point(at - 1),
                        firstNode + Point(at),
                        radius(line, Point(at - 1)) + radius(line, Point(at))
                    )
                );
            }
        }
    }

    /// <summary>The radius of a polyline at one of its points.</summary>
    private static Func<long, int, float> Radii(VtkReader file, XElement piece)
    {
        var all = piece
            .Elements()
            .Where(section => section.Name.LocalName is "PointData" or "CellData")
            .Elements("DataArray")
            .ToList();
        XElement? Named(Func<string, bool> test) => all.Find(array => test(VtkReader.NameOf(array).ToLowerInvariant()));
        var array = Named(name => name is "radius" or "radii")
            ?? Named(name => name is "diameter" or "maximuminscribedsphereradius")
            ?? throw file.Error(
                piece,
                $"there is no array named Radius or Diameter, only: {string.Join(", ", all.Select(VtkReader.NameOf).DefaultIfEmpty("none"))}"
            );
        bool perPoint = array.Parent!.Name == "PointData";
        long vertices = file.Count(piece, "NumberOfVerts");
        var values = file.Read(
            array,
            perPoint
                ? file.Count(piece, "NumberOfPoints")
                : vertices
                    + file.Count(piece, "NumberOfLines")
                    + file.Count(piece, "NumberOfPolys")
                    + file.Count(piece, "NumberOfStrips")
        );
        float share = VtkReader.NameOf(array).Equals("diameter", StringComparison.OrdinalIgnoreCase) ? 0.5f : 1;
        return (line, point) =>
            (float)values[perPoint ? point : vertices + line] is var value && value >= 0 && float.IsFinite(2 * value)
                ? share * value
                : throw file.Error(
                    array,
                    FormattableString.Invariant(
                        $"the {VtkReader.NameOf(array)} of {(perPoint ? $"point {point}" : $"polyline {line}")} is {value}"
                    )
                );
    }
}
