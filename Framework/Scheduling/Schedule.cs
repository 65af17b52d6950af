namespace Angio;

/// <summary>The systems of a step, in order.</summary>
internal sealed class Schedule
{
    private readonly List<ModelSystem> _systems = [];

    public IReadOnlyList<ModelSystem> Systems => _systems;

    /// <summary>Rises whenever agents may have changed. Data derived from them is fresh while it stands still.</summary>
    public long Revision { get; private set; }

    public void Revise() => Revision++;

    public ModelSystem Add(string name, Action<Tick> run)
    {
        if (_systems.Exists(system => system.Name == name))
        {
            throw new InvalidOperationException(
                $"The model already has a system named '{name}'. Choose another name, or Replace that one."
            );
        }

        _systems.Add(new ModelSystem(this, name, run));
        return _systems[^1];
    }

    public ModelSystem Find(string name) =>
        _systems.Find(system => system.Name == name)
        ?? throw new InvalidOperationException(Names.Unknown("system", name, _systems.Select(s => s.Name)));

    public void Remove(ModelSystem system) => _systems.Remove(system);

    public ModelSystem Move(ModelSystem system, string anchor, int offset)
    {
        var other = Find(anchor);
        if (other != system)
        {
            _systems.Remove(system);
            _systems.Insert(_systems.IndexOf(other) + offset, system);
        }

        return system;
    }

    public void RunStep(Clock clock, Profiler profiler, ModelSystem[]? only = null)
    {
        // A program may have changed agents since the last step.
        Revision++;
        foreach (var system in _systems)
        {
            try
            {
                if (only?.Contains(system) != false && system.IsDue(clock))
                {
                    using var timed = profiler.Enter(system.Name);
                    Revision += system.LeavesAgentsAlone ? 0 : 1;
                    system.Run(clock);
                }
            }
            catch (Exception error)
            {
                throw new SimulationException($"Step {clock.Step}, system '{system.Name}': {error.Message}", error);
            }
        }
    }
}
