namespace Angio.Fields;

/// <summary>For a small sequential scheme in one dimension, written as plain loops on the host.</summary>
public static unsafe class LineModel
{
    /// <summary>
    /// The values of a field on a line, in double precision, to read and write in place. Take the span anew in each system and after each kernel,
    /// and change it only from a system of the model.
    /// </summary>
    public static Span<double> AsSpan(this Field field) => field.Layout is { Rows: 1, IsDouble: true } layout
        ? new Span<double>((double*)field.Array.ForWriting() + layout.Origin, layout.Nx)
        : throw new InvalidOperationException($"'{field.Name}' can be used as a span only on a grid of one axis, with Precision.Double.");

    /// <summary>
    /// Adds a system that covers each step of the clock with sub-steps of the scheme's own choosing. It ends the step early at an outcome of
    /// <see cref="Model.StopWhen"/>, and stops the run if the sub-steps vanish or a field becomes infinite or not a number.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="name">The system's name.</param>
    /// <param name="advance">Is given the time left in the step, takes one sub-step of at most that length, and returns the length taken.</param>
    /// <param name="fields">The fields that it writes.</param>
    public static ModelSystem SubStep(this Model model, string name, Func<double, double> advance, params Field[] fields)
    {
        var owner = FieldSet.Of(model);
        Action<Tick> cover = tick =>
        {
            SubSteps.Cover(owner, tick, advance, fields);
            SubSteps.RequireFinite(fields);
        };
        return model.Rule(name, tick => owner.Cover(tick, fields, cover));
    }
}
