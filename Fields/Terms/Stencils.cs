namespace Angio.Fields;

/// <summary>
/// For a scheme of one's own: formulas of nearby voxels, which run vectorised on either back end. Declare its parts while composing,
/// and call the functions that they return from <see cref="FieldModel.SubStep"/> or another system.
/// </summary>
public static class Stencils
{
    /// <summary>
    /// A formula, evaluated up to two voxels away along axis 0, 1 or 2. Beyond a wall a field is mirrored: with a change of sign about a value
    /// that is fixed to a number, and plainly otherwise. It wraps at a periodic wall. Coordinates continue.
    /// </summary>
    public static Expr Shifted(this Expr formula, int axis, int voxels) =>
        (uint)axis < 3
            ? Neighbour.Along(formula, axis, voxels)
            : throw new ArgumentOutOfRangeException(nameof(axis), "The axes are 0, 1 and 2.");

    /// <summary>The divergence of a flux of this field, in conservative form. Nothing passes its walls, unless they are periodic.</summary>
    /// <param name="field">The field whose walls apply. Set them first.</param>
    /// <param name="flux">For an axis, the flux through the face between a voxel and the next one up.</param>
    public static Expr Divergence(this Field field, Func<int, Expr> flux) =>
        FiniteVolumes.Divergence(field, flux, _ => 0);

    /// <summary>Declares a field for intermediate values. It is neither checkpointed nor recorded, so set it in each step before reading it.</summary>
    public static Field WorkingField(this Model model, string name) => FieldSet.Of(model).Derive(name);

    /// <summary>A function that sets fields to formulas in one pass. Every formula sees the values from before the pass.</summary>
    public static Action Update(this Model model, params (Field Field, Expr Value)[] assignments)
    {
        var set = FieldSet.Of(model);
        Field[] written = [.. assignments.Select(assignment => set.Own(assignment.Field))];
        if (written.Length == 0 || written.Distinct().Count() < written.Length)
        {
            throw new ArgumentException("An update sets one or more fields, each once.", nameof(assignments));
        }

        var dither = DitherSequence.Scattered(model, $"updating {written[0].Name}");
        (Field, Expr)[] resolved =
        [
            .. assignments.Select(assignment =>
                (assignment.Field, dither.Assigned(assignment.Field, set.Resolve(assignment.Value)))
            ),
        ];
        Kernel? kernel = null;
        return () =>
        {
            dither.Next();
            (kernel ??= new Kernel([.. resolved.Select(one => (one.Item1, set.WhereOpen(one.Item2)))])).Run();
            set.FinishUnlessCovered(written);
        };
    }

    /// <summary>A function that gives the largest magnitude of a formula over the grid, as a step limit needs it. The fields stay on their device.</summary>
    public static Func<double> Largest(this Model model, Expr formula)
    {
        var set = FieldSet.Of(model);
        var resolved = set.Resolve(formula);
        Func<double>? largest = null;
        return () =>
        {
            double value = (largest ??= Kernel.Largest(set, resolved))();
            set.FinishUnlessCovered([]);
            return value;
        };
    }

    /// <summary>
    /// A function of (spread, loss) that replaces the field u with the w for which (1 + loss) w - spread w'' = u on every line along an axis,
    /// between the field's walls. Spread is a diffusivity times a time, and loss a decay rate times a time.
    /// </summary>
    public static Action<double, double> ImplicitSweep(this Field field, int axis)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(
            (uint)axis,
            (uint)field.Layout.Grid.Dimensions,
            nameof(axis)
        );
        Tridiagonal? system = null;
        return (spread, loss) =>
            (system ??= new Tridiagonal(field, axis, keepsSmallChanges: true)).Solve(
                Require.NotNegative(spread),
                Require.NotNegative(loss)
            );
    }

    /// <summary>
    /// A function that solves a coupled, symmetric, positive definite system for some fields by conjugate gradients, starting from their present values.
    /// Their walls must be closed, periodic or fixed to numbers.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="unknowns">The fields to find.</param>
    /// <param name="leftSide">Given fields in place of the unknowns, a formula for each equation that is linear in them.</param>
    /// <param name="rightSide">A formula for each equation.</param>
    /// <param name="tolerance">The residual at which it stops, relative to the right side.</param>
    public static Action LinearSolver(
        this Model model,
        Field[] unknowns,
        Func<Field[], Expr[]> leftSide,
        Expr[] rightSide,
        double tolerance = 1e-6
    )
    {
        var set = FieldSet.Of(model);
        Array.ForEach(unknowns, unknown => set.Own(unknown));
        Expr[] Left(Field[] fields) => [.. leftSide(fields).Select(set.Resolve)];
        if (unknowns.Length == 0 || rightSide.Length != unknowns.Length || Left(unknowns).Length != unknowns.Length)
        {
            throw new ArgumentException(
                "A linear system has as many equations as unknowns, and at least one.",
                nameof(unknowns)
            );
        }

        Require.Positive(tolerance);
        Expr[] right = [.. rightSide.Select(set.Resolve)];
        Action? solve = null;
        return () => (solve ??= KrylovSolver.WithDiagonalPreconditioner(unknowns, Left, right, tolerance))();
    }
}
