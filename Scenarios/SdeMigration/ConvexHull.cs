using System.Numerics;

namespace Angio.Scenarios;

/// <summary>Andrew's monotone chain, in the plane z = 0.</summary>
internal static class ConvexHull
{
    public static double Area(IEnumerable<Vector3> points)
    {
        var sorted = points.OrderBy(point => (point.X, point.Y)).ToList();
        return HalfArea(sorted) + HalfArea(Enumerable.Reverse(sorted));
    }

    /// <summary>The area between the chain that only turns left and the line that joins its ends.</summary>
    private static double HalfArea(IEnumerable<Vector3> sorted)
    {
        var chain = new List<Vector3>();
        foreach (var point in sorted)
        {
            while (chain is [.., var before, var last] && Turn(before, last, point) <= 0)
            {
                chain.RemoveAt(chain.Count - 1);
            }

            chain.Add(point);
        }

        return chain.Zip(chain.Skip(1), (one, next) => Turn(chain[0], one, next)).Sum() / 2;
    }

    private static double Turn(Vector3 a, Vector3 b, Vector3 c) => Vector3.Cross(b - a, c - a).Z;
}
