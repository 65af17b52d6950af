namespace Angio.Fields;

/// <summary>The position of each voxel's centre and the time, for formulas that vary in space and time.</summary>
public static class Coordinate
{
    /// <summary>The position along the first axis.</summary>
    public static Expr X { get; } = Position(0);

    /// <summary>The position along the second axis.</summary>
    public static Expr Y { get; } = Position(1);

    /// <summary>The position along the third axis.</summary>
    public static Expr Z { get; } = Position(2);

    /// <summary>The time. An <see cref="AdaptiveStepper"/> gives each of its stages its own; elsewhere it is the start of the step.</summary>
    public static Expr Time { get; } = new Symbol(set => Expr.Varying(() => set.Now));

    private static Expr Position(int axis) => new Symbol(set => set.Model.Grid[axis].Centre(0)) + new Symbol(set => set.Model.Grid[axis].Spacing) * VoxelNumber.Along(axis);

    /// <summary>A number that is known once the formula is given to a model.</summary>
    internal sealed class Symbol(Func<FieldSet, Expr> value) : Expr
    {
        public Expr In(FieldSet fields) => value(fields);
    }
}
