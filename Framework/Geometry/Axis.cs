namespace Angio;

/// <summary>One direction of a grid, cut into equal voxels. Values belong to the voxels' centres.</summary>
/// <param name="Min">The position of the low wall, in the scenario's unit of length.</param>
/// <param name="Max">The position of the high wall.</param>
/// <param name="Voxels">The number of voxels between the walls.</param>
public readonly record struct Axis(double Min, double Max, int Voxels)
{
    /// <summary>Whether what leaves at one end comes in at the other: fields, cells, forces, searches, deposits and vessels alike.</summary>
    public bool IsPeriodic { get; init; }

    /// <summary>The width of a voxel.</summary>
    public double Spacing => (Max - Min) / Voxels;

    /// <summary>The position of a voxel's centre; voxels count from 0.</summary>
    public double Centre(int voxel) => Min + (voxel + 0.5) * Spacing;
}
