using System.Numerics;

namespace Angio.Agents;

/// <summary>The component that makes an entity a sphere.</summary>
/// <param name="Position">Its centre, in the scenario's unit of length.</param>
/// <param name="Radius">Its radius.</param>
public record struct Body(Vector3 Position, float Radius)
{
    private const double UnitSphere = 4 * Math.PI / 3;

    /// <summary>The sphere's volume.</summary>
    public readonly double Volume => VolumeOf(Radius);

    /// <summary>The volume of a sphere of this radius.</summary>
    public static double VolumeOf(double radius) => UnitSphere * radius * radius * radius;

    /// <summary>The radius of a sphere of this volume.</summary>
    public static double RadiusOf(double volume) => Math.Cbrt(volume / UnitSphere);
}
