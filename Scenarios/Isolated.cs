namespace Angio.Scenarios;

/// <summary>Runs some systems of a model on their own, for a check.</summary>
internal static class Isolated
{
    /// <param name="options">The check's options.</param>
    /// <param name="compose">Composes the whole model, and gives its parts.</param>
    /// <param name="systems">The systems to keep.</param>
    /// <param name="parts">The model's parts.</param>
    /// <param name="initially">Changes the initial state.</param>
    public static Simulation Start<TParts>(SimulationOptions options, Func<Model, TParts> compose, string[] systems, out TParts parts, Action<TParts>? initially = null)
        where TParts : class
    {
        TParts? composed = null;
        var simulation = Simulation.Start(
            model =>
            {
                composed = compose(model);
                model.Initially(() => initially?.Invoke(composed));
                model.KeepOnly(systems);
            },
            options);
        parts = composed!;
        return simulation;
    }
}
