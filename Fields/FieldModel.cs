namespace Angio.Fields;

/// <summary>Adds fields to a model.</summary>
public static class FieldModel
{
    /// <summary>
    /// Declares a field with one value everywhere at the start. Fields with terms that no <c>Solve</c> names are advanced at the end of each step:
    /// by <see cref="Splitting"/> in a system called "fields", or, if they have taxis, advection or varying diffusion, by <see cref="RungeKutta"/> in one called "transport".
    /// </summary>
    public static Field Field(this Model model, string name, double initial = 0)
    {
        var field = FieldSet.Of(model).Declare(name);
        if (Require.Finite(initial) != 0)
        {
            model.Initially(() => field.Fill((_, _, _) => initial));
        }

        return field;
    }

    /// <summary>Adds a system that advances these fields together by <see cref="Splitting"/>, at this point of the step.</summary>
    public static ModelSystem Solve(this Model model, string name, params Field[] fields) => model.Solve(name, new Splitting(), fields);

    /// <summary>Adds a system that advances these fields together by the given method, at this point of the step.</summary>
    public static ModelSystem Solve(this Model model, string name, Stepper stepper, params Field[] fields) => FieldSet.Of(model).Solve(name, stepper, [.. fields]);

    /// <summary>Adds a system that sets a field to a formula, in every voxel at once. The formula may use the field itself.</summary>
    public static ModelSystem Assign(this Model model, string name, Field field, Expr value)
    {
        var resolved = FieldSet.Of(model).Resolve(value);
        return FieldSet.Of(model).AddSystem(name, [field], () =>
        {
            var kernel = new Kernel((field, resolved));
            return _ => kernel.Run();
        });
    }
}
