namespace Angio;

/// <summary>Work that a model runs beside its own steps.</summary>
public static class ModelExtensions
{
    /// <summary>
    /// Declares an ensemble inside this model, and adds the system that advances it. Each replica is a model of its own, with its own seed,
    /// that is checkpointed with this one.
    /// </summary>
    /// <param name="model">The model, which has its clock already.</param>
    /// <param name="name">The system's name.</param>
    /// <param name="count">The number of replicas.</param>
    /// <param name="compose">Composes one, the same way each time, and gives its parts. Its clock is this model's unless it sets one with a step that divides it.</param>
    public static Replicas<TParts> Replicas<TParts>(this Model model, string name, int count, Func<Model, TParts> compose) => new(model, name, count, compose);

    /// <summary>
    /// Runs some systems before time 0, as part of making the initial state, after the <see cref="Model.Initially"/> actions added so far.
    /// Its steps and times are negative, so its random numbers are its own.
    /// </summary>
    public static void WarmUp(this Model model, int steps, params ModelSystem[] systems)
    {
        Require.NotNegative(steps);
        model.Initially(() =>
        {
            var clock = model.Timer;
            var start = clock.State.Value;
            for (clock.State.Value = new Clock.Reading(-steps, 0, 0, clock.Dt); clock.Step < 0; clock.Advance())
            {
                model.Schedule.RunStep(clock, model.Profiler, systems);
            }

            clock.State.Value = start;
        });
    }
}
