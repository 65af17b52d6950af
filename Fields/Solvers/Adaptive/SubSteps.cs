namespace Angio.Fields;

/// <summary>The loop that covers a step of the clock with sub-steps.</summary>
internal static class SubSteps
{
    // A stiff start passes through tiny sub-steps, and a blow-up stays in them.
    private const int MostTinySubSteps = 1000;

    /// <param name="owner">The model's fields.</param>
    /// <param name="tick">The time to cover.</param>
    /// <param name="advance">Is given the time left, takes one sub-step of at most that length, and returns the length taken.</param>
    /// <param name="fields">The fields that it writes.</param>
    public static void Cover(FieldSet owner, Tick tick, Func<double, double> advance, Field[] fields)
    {
        var refinement = owner.Model.Options.Refinement;
        double longest = refinement.LongestSubStep(owner.Model, tick.Time);
        int count = 0;
        int tiny = 0;
        for (double left = tick.Dt; left > 1e-12 * tick.Dt; count++)
        {
            double taken = advance(longest < left * (1 - 1e-9) ? longest : left);
            tiny = taken < Math.Min(left, 1e-10 * tick.Dt) ? tiny + 1 : 0;
            if (!(taken > 0) || tiny > MostTinySubSteps)
            {
                RequireFinite(fields);
                owner.Finish(fields);
                throw new SimulationException(
                    FormattableString.Invariant(
                        $"The sub-step has shrunk to {taken:G3}: the solution is blowing up, or far too stiff for this scheme. Use milder parameters or a coarser grid."
                    )
                );
            }

            left -= taken;
            owner.Now = tick.Time + tick.Dt - left;
            owner.Reached(fields);
            if (owner.Model.StopsAt(owner.Now))
            {
                break;
            }
        }

        refinement.NoteSubSteps(owner.Model, tick, count);
    }

    /// <summary>For values that the host wrote, which no kernel has checked.</summary>
    public static void RequireFinite(Field[] fields)
    {
        if (Array.Find(fields, field => !double.IsFinite(field.Total())) is { } broken)
        {
            throw new SimulationException(
                $"The field '{broken.Name}' became infinite or not a number. Shorten the sub-step, or use milder parameters."
            );
        }
    }
}
