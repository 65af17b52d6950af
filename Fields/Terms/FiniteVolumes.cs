using static Angio.Expr;

namespace Angio.Fields;

/// <summary>One of the two walls across an axis, as the voxel beside it sees it.</summary>
/// <param name="Field">Whose wall it is.</param>
/// <param name="Axis">The axis across it.</param>
/// <param name="Outward">-1 for the low wall, 1 for the high one.</param>
internal readonly record struct Side(Field Field, int Axis, int Outward)
{
    public Wall Wall => Field.Walls[2 * Axis + (Outward + 1) / 2];

    public Condition IsBeside =>
        Outward < 0 ? VoxelNumber.Along(Axis) <= 0 : VoxelNumber.Along(Axis) >= Field.Layout.Count(Axis) - 1;

    /// <summary>The wall's fixed value or inward flux.</summary>
    public Expr Value => Wall.Value.Substitute(Placed);

    /// <summary>A formula on the wall: fields that are fixed there have their fixed values, and others those of the voxel.</summary>
    public Expr On(Expr formula)
    {
        var side = this;
        return formula.Substitute(symbol =>
            Neighbour.Of(symbol) is { Shift: (0, 0, 0) } read
            && side with { Field = read.Field } is { Wall.Kind: WallKind.Fixed } held
                ? held.Value
                : side.Placed(symbol)
        );
    }

    /// <summary>The slope of a formula along the axis, over the half voxel to the wall.</summary>
    public Expr Slope(Expr formula) => 2 * Outward / Field.Layout.Grid[Axis].Spacing * (On(formula) - formula);

    private Expr Placed(Expr symbol) =>
        symbol != VoxelNumber.Along(Axis) ? symbol
        : Outward < 0 ? -0.5
        : Field.Layout.Count(Axis) - 0.5;
}

/// <summary>Formulas on the faces of voxels. Each is written for a voxel's high face, and the low face is the same formula one voxel down, so what one voxel loses another gains.</summary>
internal static class FiniteVolumes
{
    public static Expr Sum(this Field u, Func<int, Expr> term) =>
        Enumerable.Range(0, u.Layout.Grid.Dimensions).Aggregate((Expr)0, (sum, axis) => sum + term(axis));

    public static double Spacing(this Field u, int axis) => u.Layout.Grid[axis].Spacing;

    /// <summary>The next voxel's value less this one's, and zero where either is outside the model's shape.</summary>
    public static Expr Rise(this Field u, int axis, int side) =>
        u.Open is { } open ? open * open.Shifted(axis, side) * (u.Shifted(axis, side) - u) : u.Shifted(axis, side) - u;

    public static Expr Mean(Expr formula, int axis) =>
        formula.Constant is null ? 0.5 * (formula + formula.Shifted(axis, 1)) : formula;

    /// <summary>The divergence of a flux, given inside the grid and on walls that are neither periodic nor mirrors.</summary>
    public static Expr Divergence(Field u, Func<int, Expr> inside, Func<Side, Expr> onWall) =>
        u.Sum(axis =>
        {
            var (low, high) = Faces(u, axis, inside(axis), onWall);
            return (high - low) / u.Spacing(axis);
        });

    /// <summary>A flux or velocity on a voxel's two faces across an axis.</summary>
    public static (Expr Low, Expr High) Faces(Field u, int axis, Expr high, Func<Side, Expr> onWall)
    {
        var number = VoxelNumber.Along(axis);
        high = u.Open is { } open ? If(open * open.Shifted(axis, 1) > 0, high, 0) : high;
        if (u.Walls[2 * axis].IsPeriodic)
        {
            // The first face is the last one, also for a formula of position.
            var previous = If(number <= 0, u.Layout.Count(axis) - 1, number - 1);
            return (high.Substitute(symbol => symbol == number ? previous : symbol.Shifted(axis, -1)), high);
        }

        var low = high.Shifted(axis, -1);
        Expr Face(Side side, Expr inside, Expr opposite) =>
            If(side.IsBeside, side.Wall.Inset > 0 ? -opposite : u.Owner.WhereOpen(onWall(side)), inside);
        return (Face(new Side(u, axis, -1), low, high), Face(new Side(u, axis, 1), high, low));
    }
}
