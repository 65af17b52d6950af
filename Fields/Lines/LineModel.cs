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
    public static ModelSystem SubStep(this Model model, string name, Func<double, double> advance, params Field[] fields) => model.Rule(name, tick =>
    {
        for (double left = tick.Dt; left > 1e-12 * tick.Dt;)
        {
            double taken = advance(left);
            if (!(taken >= Math.Min(left, 1e-10 * tick.Dt)))
            {
                RequireFinite(fields);
                throw new SimulationException(FormattableString.Invariant(
                    $"The sub-step has shrunk to {taken:G3}: the solution is blowing up, or far too stiff for this scheme. Use milder parameters or a coarser grid."));
            }

            left -= taken;
            if (model.StopsAt(tick.Time + tick.Dt - left))
            {
                break;
            }
        }

        RequireFinite(fields);
    });

    private static void RequireFinite(Field[] fields)
    {
        if (Array.Find(fields, field => !double.IsFinite(field.Total())) is { } broken)
        {
            throw new SimulationException($"The field '{broken.Name}' became infinite or not a number. Shorten the sub-step, or use milder parameters.");
        }
    }
}
