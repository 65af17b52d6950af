using System.Numerics;

namespace Angio.Agents;

/// <summary>Reads SWC: a point a line, as index, type, x, y, z, radius and parent. Each point but a root ends a segment from its parent.</summary>
internal static class SwcFile
{
    public static VesselGeometry Read(string path)
    {
        using var file = new WordReader(path);
        var geometry = new VesselGeometry();
        var points = new List<(long Parent, float Radius, int Line)>();
        var places = new Dictionary<long, int>();
        while (file.Next())
        {
            // Some tools print the columns' names without a #.
            if (
                points.Count == 0
                && !file.IsAtNumber
                && file.Rest.Contains("parent", StringComparison.OrdinalIgnoreCase)
            )
            {
                continue;
            }

            long index = file.Whole("index");
            if (!places.TryAdd(index, points.Count))
            {
                throw file.Error($"point {index} is already on line {points[places[index]].Line}", "index");
            }

            file.Whole("type");
            geometry.Nodes.Add(new Vector3((float)file.Number("x"), (float)file.Number("y"), (float)file.Number("z")));
            float radius = (float)file.NotNegative("radius");
            points.Add((file.Whole("parent"), radius, file.Line));
        }

        file.Finish();
        foreach (var (node, (parent, radius, line)) in points.Index().Where(point => point.Item.Parent != -1))
        {
            geometry.Segments.Add(
                places.TryGetValue(parent, out int from) && from != node
                    ? (from, node, radius + points[from].Radius)
                    : throw file.Error($"there is no other point {parent}. A root's parent is -1", "parent", line)
            );
        }

        return geometry.Finished(path, joinCoincident: true);
    }
}
