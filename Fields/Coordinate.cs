namespace Angio.Fields;

/// <summary>The position of each voxel's centre, for formulas that vary in space.</summary>
public static class Coordinate
{
    /// <summary>The position along the first axis.</summary>
    public static Expr X { get; } = new Symbol(0);

    /// <summary>The position along the second axis.</summary>
    public static Expr Y { get; } = new Symbol(1);

    /// <summary>The position along the third axis.</summary>
    public static Expr Z { get; } = new Symbol(2);

    internal sealed class Symbol(int axis) : Expr
    {
        public int Axis => axis;
    }
}
