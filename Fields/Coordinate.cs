namespace Angio.Fields;

/// <summary>The position of each voxel's centre and the time, for formulas that vary in space and time.</summary>
public static class Coordinate
{
    /// <summary>The position along the first axis.</summary>
    public static Expr X { get; } = new Symbol(0);

    /// <summary>The position along the second axis.</summary>
    public static Expr Y { get; } = new Symbol(1);

    /// <summary>The position along the third axis.</summary>
    public static Expr Z { get; } = new Symbol(2);

    /// <summary>The time. An <see cref="AdaptiveStepper"/> gives each of its stages its own; elsewhere it is the start of the step.</summary>
    public static Expr Time { get; } = new();

    internal sealed class Symbol(int axis, int shift = 0) : Expr
    {
        public int Axis => axis;

        public Symbol Shifted(int voxels) => new(axis, shift + voxels);

        public Expr On(Grid grid) => grid[axis].Centre(shift) + grid[axis].Spacing * VoxelNumber.Along(axis);
    }
}
