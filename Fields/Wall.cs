namespace Angio.Fields;

/// <summary>Sides of the grid. They combine with <c>|</c>.</summary>
[Flags]
public enum Faces
{
    /// <summary>The side where x is least.</summary>
    XMin = 1,

    /// <summary>The side where x is greatest.</summary>
    XMax = 2,

    /// <summary>The side where y is least.</summary>
    YMin = 4,

    /// <summary>The side where y is greatest.</summary>
    YMax = 8,

    /// <summary>The side where z is least.</summary>
    ZMin = 16,

    /// <summary>The side where z is greatest.</summary>
    ZMax = 32,

    /// <summary>Both ends of the x axis.</summary>
    X = XMin | XMax,

    /// <summary>Both ends of the y axis.</summary>
    Y = YMin | YMax,

    /// <summary>Both ends of the z axis.</summary>
    Z = ZMin | ZMax,

    /// <summary>Every side.</summary>
    All = X | Y | Z,
}

/// <summary>What a field does at a side of the grid.</summary>
public sealed record Wall
{
    private Wall(double scale, double offset, bool periodic) => (Scale, Offset, IsPeriodic) = (scale, offset, periodic);

    /// <summary>Nothing passes. This is the default.</summary>
    public static Wall NoFlux { get; } = new(1, 0, periodic: false);

    /// <summary>What leaves comes in at the opposite side, which must be periodic too.</summary>
    public static Wall Periodic { get; } = new(1, 0, periodic: true);

    /// <summary>A ghost voxel holds Scale * (its mirror or periodic image) + Offset.</summary>
    internal double Scale { get; }

    internal double Offset { get; }

    internal bool IsPeriodic { get; }

    /// <summary>The field has this value on the wall itself, half a voxel beyond the last centre.</summary>
    public static Wall Fixed(double value) => new(-1, 2 * Require.Finite(value), periodic: false);
}
