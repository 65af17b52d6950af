using System.Numerics;

namespace Angio;

/// <summary>The space of a model: a line, a rectangle or a box, cut into voxels.</summary>
public sealed record Grid
{
    /// <summary>A grid along one, two or three axes, in the order x, y, z.</summary>
    public Grid(params ReadOnlySpan<Axis> axes)
    {
        if (axes.Length is < 1 or > 3)
        {
            throw new ArgumentException("A grid has one, two or three axes.", nameof(axes));
        }

        foreach (var axis in axes)
        {
            Require.Positive(axis.Voxels, "The number of voxels along an axis");
            Require.Positive(axis.Max - axis.Min, "The length of an axis");
        }

        var absent = new Axis(-0.5, 0.5, 1);
        Dimensions = axes.Length;
        (X, Y, Z) = (axes[0], Dimensions > 1 ? axes[1] : absent, Dimensions > 2 ? axes[2] : absent);
        Low = new Vector3((float)X.Min, (float)Y.Min, (float)Z.Min);
        High = new Vector3((float)X.Max, (float)Y.Max, (float)Z.Max);
    }

    /// <summary>1, 2 or 3.</summary>
    public int Dimensions { get; }

    /// <summary>The first axis.</summary>
    public Axis X { get; }

    /// <summary>The second axis; on a line, one voxel of unit width around 0.</summary>
    public Axis Y { get; }

    /// <summary>The third axis; on a line or rectangle, one voxel of unit width around 0.</summary>
    public Axis Z { get; }

    /// <summary>The number of voxels.</summary>
    public long VoxelCount => (long)X.Voxels * Y.Voxels * Z.Voxels;

    /// <summary>A voxel's length, area or volume.</summary>
    public double VoxelVolume => X.Spacing * Y.Spacing * Z.Spacing;

    internal Vector3 Low { get; }

    internal Vector3 High { get; }

    /// <summary>Axis 0, 1 or 2.</summary>
    public Axis this[int axis] =>
        axis switch
        {
            0 => X,
            1 => Y,
            2 => Z,
            _ => throw new ArgumentOutOfRangeException(nameof(axis)),
        };

    /// <summary>The cube [-halfWidth, halfWidth]^3, with this many voxels a side.</summary>
    public static Grid Cube(double halfWidth, int voxels)
    {
        var axis = new Axis(-halfWidth, halfWidth, voxels);
        return new Grid(axis, axis, axis);
    }

    /// <summary>Whether a point is inside the walls or on one.</summary>
    public bool Contains(Vector3 point) =>
        Vector3.GreaterThanOrEqualAll(point, Low) && Vector3.LessThanOrEqualAll(point, High);

    /// <summary>Whether a voxel is one of the grid's.</summary>
    public bool Contains(Voxel voxel) =>
        (uint)voxel.I < X.Voxels && (uint)voxel.J < Y.Voxels && (uint)voxel.K < Z.Voxels;

    /// <summary>The position of a voxel's centre.</summary>
    public Vector3 CentreOf(Voxel voxel) =>
        new((float)X.Centre(voxel.I), (float)Y.Centre(voxel.J), (float)Z.Centre(voxel.K));

    /// <summary>The extent and voxels of each axis.</summary>
    public override string ToString() =>
        string.Join(
            " x ",
            Enumerable
                .Range(0, Dimensions)
                .Select(a => FormattableString.Invariant($"[{this[a].Min}, {this[a].Max}] in {this[a].Voxels}"))
        );
}
