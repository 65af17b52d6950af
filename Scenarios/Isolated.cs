namespace Angio.Scenarios;

/// <summary>Runs some systems of a model on their own, for a check.</summary>
internal static class Isolated
{
    /// <summary>Starts a whole model, and gives its parts.</summary>
    public static Simulation Start<TParts>(
        SimulationOptions options,
        Func<Model, TParts> compose,
        out TParts parts,
        Action<TParts>? initially = null
    )
        where TParts : class => Start(options, compose, null, out parts, initially);

    /// <param name="options">The check's options.</param>
    /// <param name="compose">Composes the whole model, and gives its parts.</param>
    /// <param name="systems">The systems to keep; null for all.</param>
    /// <param name="parts">The model's parts.</param>
    /// <param name="initially">Changes the initial state.</param>
    public static Simulation Start<TParts>(
        SimulationOptions options,
        Func<Model, TParts> compose,
        string[]? systems,
        out TParts parts,
        Action<TParts>? initially = null
    )
        where TParts : class
    {
        TParts? composed = null;
        var simulation = Simulation.Start(
            model =>
            {
                composed = compose(model);
                model.Initially(() => initially?.Invoke(composed));
                model.KeepOnly(systems ?? model.Systems.Select(system => system.Name));
            },
            options
        );
        parts = composed!;
        return simulation;
    }
}
