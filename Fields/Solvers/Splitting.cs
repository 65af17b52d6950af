namespace Angio.Fields;

/// <summary>
/// Advances reactions, then diffusion and decay, each over the whole step; first order in time. A reaction is integrated exactly in each voxel
/// where it is linear in its own field, as supply and uptake are, so it cannot overshoot however fast it is.
/// </summary>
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

        List<Action<double>> stages =
        [
            .. fields.Where(field => field.Diffusivity > 0 || field.DecayRate > 0).Select(Diffusion.For),
        ];
        if (fields.Where(field => field.Reaction.Constant != 0).ToArray() is { Length: > 0 } reacting)
        {
            stages.Insert(DiffusionFirst ? stages.Count : 0, Reactions.For(reacting));
        }

        return tick =>
        {
            for (int part = 0; part < SubSteps; part++)
            {
                foreach (var stage in stages)
                {
                    stage(tick.Dt / SubSteps);
                }
            }
        };
    }
}
