namespace Angio.Agents;

/// <summary>How an agent's Gaussian is put on the grid.</summary>
public enum Spreading
{
    /// <summary>It is mirrored at the walls, and scaled so that the voxels together hold exactly the agent's amount. This is the default.</summary>
    Conserved,

    /// <summary>
    /// Each voxel gets the Gaussian's value at its centre, as in many papers. What falls outside the grid is lost, and the total is far off
    /// where the width is below a voxel's.
    /// </summary>
    Sampled,
}
