using System.Numerics;

namespace Angio.Agents;

/// <summary>Measures a cue's gradient, in whatever units that has.</summary>
internal static class Gradients
{
    /// <summary>Its length. In small units, the squares would vanish in single precision.</summary>
    public static float Steepness(Vector3 gradient) =>
        (float)
            Math.Sqrt(
                (double)gradient.X * gradient.X + (double)gradient.Y * gradient.Y + (double)gradient.Z * gradient.Z
            );
}
