using System.Numerics;

namespace Angio.Agents;

internal static class Directions
{
    /// <summary>A vector without its parts along axes that the grid lacks.</summary>
    public static Vector3 InSpace(Vector3 vector, Grid grid) =>
        vector * new Vector3(1, grid.Dimensions > 1 ? 1 : 0, grid.Dimensions > 2 ? 1 : 0);

    /// <summary>A vector of length 1, or zero. It is scaled first, since the square of a gradient in small units would underflow.</summary>
    public static Vector3 Of(Vector3 vector)
    {
        float largest = MathF.Max(MathF.Max(MathF.Abs(vector.X), MathF.Abs(vector.Y)), MathF.Abs(vector.Z));
        return largest == 0 ? Vector3.Zero : Vector3.Normalize(vector / largest);
    }
}
