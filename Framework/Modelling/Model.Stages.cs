namespace Angio;

// The stages that a simulation takes its model through: composing, the first state, and closing.
public sealed partial class Model
{
    private bool _composed;

    internal bool IsComposing => !_composed;

    /// <summary>Run when the author has finished composing, to add what was left implicit.</summary>
    internal List<Action> Completers { get; } = [];

    /// <summary>Run before a start and before a restore alike, to open devices and allocate.</summary>
    internal List<Action> Builders { get; } = [];

    /// <summary>Run after a restore and before a new start's initialisers, to read files that a fork may have changed. They are told whether it is a fork.</summary>
    internal List<Action<bool>> Readers { get; } = [];

    internal List<Action> Initialisers { get; } = [];

    /// <summary>Run after the initialisers, to refuse a first state that cannot be right.</summary>
    internal List<Action> InitialChecks { get; } = [];

    internal void Compose(Action<Model> compose)
    {
        using (
            World.Lock(
                "while the model is being composed, which also happens on a resume. Do it in model.Initially(...)."
            )
        )
        {
            compose(this);
            FitClocks();
            for (int done = 0; done < Completers.Count; done++)
            {
                Completers[done]();
            }
        }

        Captured.Remember(Scenario);
        _composed =
            Dt > 0
                ? true
                : throw new InvalidOperationException("The model has no clock. Call model.Clock(step, until).");
    }

    internal void RequireComposing()
    {
        if (_composed)
        {
            throw new InvalidOperationException(
                "The model cannot gain parts once it runs. Declare them while composing, and limit systems with During or When."
            );
        }
    }

    /// <summary>Makes the first state of a new simulation.</summary>
    internal void Initialise()
    {
        foreach (var system in Schedule.Systems)
        {
            using var scope = Schedule.Enter(system.Part);
            system.RequireEveryTimeIsReached(TimeUnit);
        }

        _isInitialising = true;
        foreach (var initialise in Initialisers)
        {
            initialise();
            Schedule.Revise();
            Schedule.RunGuards();
        }

        _isInitialising = false;

        InitialChecks.ForEach(check => check());
    }

    internal void Close()
    {
        foreach (var helper in _shared.Values.OfType<IDisposable>())
        {
            helper.Dispose();
        }

        Workers.Dispose();
    }
}
