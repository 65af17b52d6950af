namespace Angio.Fields;

/// <summary>
/// Advances reactions, then diffusion, each over the whole step; first order in time where both act. In each voxel, fields that react with each
/// other are solved together with their decay, to about four digits however long the step. Totals that the reactions keep are kept, and
/// what cannot go negative does not. Where diffusion feeds a sink that is fast for the step, the step is cut into parts, or solved by <see cref="BackwardEuler"/>.
/// </summary>
/// <remarks>
/// With <see cref="Stepping.Uncontrolled"/>, each field takes one exponential Euler step with the others held, decay takes the step of the
/// diffusion's scheme, and sums are rounded to the nearest number.
/// </remarks>
public sealed class Splitting : Stepper
{
    /// <summary>The number of equal parts into which the step is cut. Agents stand still meanwhile.</summary>
    public int SubSteps
    {
        get;
        init => field = (int)Require.Positive(value, nameof(SubSteps));
    } = 1;

    /// <summary>Whether diffusion comes before the reactions.</summary>
    public bool DiffusionFirst { get; init; }

    internal override Action<Tick> Prepare(Field[] fields)
    {
        if (Array.Find(fields, field => field.HasTransport) is { } moving)
        {
            throw new InvalidOperationException(
                $"Splitting cannot advance the taxis, advection, varying diffusion or varying walls of '{moving.Name}'. Use RungeKutta, StrangSplitting, Rosenbrock or ImexRungeKutta."
            );
        }

        if (fields.Length == 0)
        {
            return _ => { };
        }

        var owner = fields[0].Owner;
        var (diffusions, reactions) = Stepping == Stepping.Controlled ? ControlledStages(fields) : PlainStages(fields);
        var (first, second) = DiffusionFirst ? (diffusions, reactions) : (reactions, diffusions);
        void Split(Tick tick, int parts, Action? between)
        {
            for (int part = 0; part < parts; part++)
            {
                owner.Now = Stepping == Stepping.Controlled ? tick.Time + part * tick.Dt / parts : tick.Time;
                Advance(first, tick.Dt / parts);
                between?.Invoke();
                Advance(second, tick.Dt / parts);
            }
        }

        bool isAlone = Stepping == Stepping.Controlled && owner.Systems.ReactingWith(fields[0]).Length == fields.Length;
        if (!isAlone || SplittingControl.For(fields) is not { } control)
        {
            return tick => Split(tick, SubSteps, null);
        }

        return tick =>
        {
            for (int part = 0; part < SubSteps; part++)
            {
                control.Cover(new Tick(tick.Step, tick.Time + part * tick.Dt / SubSteps, tick.Dt / SubSteps), Split);
            }
        };
    }

    private static void Advance(Action<double>[] stages, double dt)
    {
        foreach (var stage in stages)
        {
            stage(dt);
        }
    }

    private static (Action<double>[] Diffusions, Action<double>[] Reactions) PlainStages(Field[] fields)
    {
        var reacting = Array.FindAll(fields, u => u.Reaction.Constant != 0);
        return (
            [.. fields.Where(u => u.Diffusivity > 0 || u.DecayRate > 0).Select(u => Diffusion.For(u, DecayStep.Plain))],
            reacting.Length > 0 ? [ExponentialEuler.Plain(reacting)] : []
        );
    }

    private static (Action<double>[] Diffusions, Action<double>[] Reactions) ControlledStages(Field[] fields)
    {
        var together = fields[0].Owner.Systems.ReactingWith(fields[0]);
        var reactions = new Reactions(together);
        Action<double> Diffusing(Field u) =>
            Diffusion.For(u, reactions.TakesDecayOf(u) ? DecayStep.Elsewhere : DecayStep.Exact);

        // Where several systems share their reactions, the first advances them all.
        return (
            [.. fields.Where(u => u.Diffusivity > 0).Select(Diffusing)],
            together[0] == fields[0] ? reactions.Stages() : []
        );
    }
}
