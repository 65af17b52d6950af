namespace Angio;

// Work that a model runs beside its own steps.
public sealed partial class Model
{
    /// <summary>
    /// Declares an ensemble inside this model, and adds the system that advances it. Each replica is a model of its own, with its own seed,
    /// that is checkpointed with this one. Set the clock first.
    /// </summary>
    /// <param name="name">The system's name.</param>
    /// <param name="count">The number of replicas.</param>
    /// <param name="compose">Composes one, the same way each time, and gives its parts. Its clock is this model's unless it sets one with a step that divides it.</param>
    public Replicas<TParts> Replicas<TParts>(string name, int count, Func<Model, TParts> compose) =>
        new(this, Qualified(name), count, compose);

    /// <summary>
    /// Runs some systems before time 0, as part of making the initial state, after the <see cref="Initially"/> actions added so far.
    /// Its steps and times are negative, so its random numbers are its own.
    /// </summary>
    public void WarmUp(int steps, params ModelSystem[] systems)
    {
        Require.NotNegative(steps);
        if (Array.Find(systems, system => system.Part != Schedule.Part) is { } foreign)
        {
            throw new InvalidOperationException(
                $"'{foreign.Name}' belongs to another scenario, and only that can warm it up."
            );
        }

        Initially(() =>
        {
            int taken = (int)Math.Round(steps / Options.Refinement.StepShare * (Schedule.Part?.StepsPerOwn ?? 1));
            var clock = Timer;
            var start = clock.State.Value;
            for (clock.State.Value = new Clock.Reading(-taken, 0, 0, clock.Dt); clock.Step < 0; clock.Advance())
            {
                Schedule.RunOnly(Profiler, systems);
            }

            clock.State.Value = start;
        });
    }
}
