namespace Angio;

/// <summary>Work that a model runs beside its own steps.</summary>
public static class ModelExtensions
{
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
