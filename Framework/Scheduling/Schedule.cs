namespace Angio;

/// <summary>The systems of a step, in order.</summary>
internal sealed partial class Schedule(Clock clock)
{
    private readonly List<ModelSystem> _systems = [];

    public IReadOnlyList<ModelSystem> Systems => _systems;

    /// <summary>That of the scenario whose code is running.</summary>
    public Clock Clock => ClockOf(Part);

    /// <summary>Rises whenever agents may have changed. Data derived from them is fresh while it stands still.</summary>
    public long Revision { get; private set; }

    /// <summary>The system that is running, or whose condition is being asked.</summary>
    public ModelSystem? Running { get; private set; }

    /// <summary>The time that it stands for; null between systems.</summary>
    public Stretch? Covering { get; set; }

    /// <summary>Whether that time has been cut wherever an input switches.</summary>
    public bool IsInPieces { get; set; }

    /// <summary>How often it has run already in this step, as an intervention with several times in one step does.</summary>
    public int Repeat { get; set; }

    /// <summary>For what it adds to positions, radii and clocks.</summary>
    public Dither Dither { get; set; } = Dither.None;

    /// <summary>Each gives the first time, after a given one, at which an input such as a dose switches; infinity if it never does.</summary>
    public List<Func<double, double>> Switches { get; } = [];

    /// <summary>Told each stretch before a system covers it.</summary>
    public List<Action<Stretch>> BeforeCovering { get; } = [];

    /// <summary>Run wherever an author's code may have written to agents directly, to refuse what is not a number.</summary>
    public List<Action> Guards { get; } = [];

    /// <summary>The same as <see cref="Revision"/>, for what depends only on which agents there are, and where.</summary>
    public long PlacesRevision { get; private set; }

    public void Revise()
    {
        Revision++;
        PlacesRevision++;
    }

    /// <summary>Rises with each system that may have changed agents, and not between steps.</summary>
    public long Changes { get; set; }

    public void ReviseAllButPlaces()
    {
        Revision++;
        Changes++;
    }

    public ModelSystem Add(string name, Action<Tick> run)
    {
        if (_systems.Exists(system => system.Name == name))
        {
            throw new InvalidOperationException(
                $"The model already has a system named '{name}'. Choose another name, or Replace that one."
            );
        }

        _systems.Add(new ModelSystem(this, name, run) { Part = Part });
        return _systems[^1];
    }

    public ModelSystem Find(string name) =>
        _systems.Find(system => system.Name == Part?.Qualified(name))
        ?? _systems.Find(system => system.Name == name)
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

    /// <summary>Takes from a stretch its first piece in which no input switches.</summary>
    public Stretch TakePiece(ref Stretch rest)
    {
        double next = double.PositiveInfinity;
        foreach (var nextSwitch in Switches)
        {
            next = Math.Min(next, nextSwitch(rest.From + Clock.Instant));
        }

        var piece = rest.Within(rest.From, next, Clock.Instant);
        rest = new Stretch(piece.Until, rest.Length - piece.Length);
        return piece;
    }

    /// <summary>For a system that must see a whole stretch: gives it each piece of that in turn.</summary>
    public void ForPieces(Stretch rest, Action<Stretch> cover)
    {
        var whole = Covering;
        bool wasInPieces = IsInPieces;
        IsInPieces = true;
        while (rest.Length > Clock.Instant)
        {
            Covering = TakePiece(ref rest);
            cover(Covering.Value);
        }

        Covering = whole;
        IsInPieces = wasInPieces;
    }

    /// <summary>Runs every system that is due, and then those of any included scenario that has shorter steps, until it has kept up.</summary>
    public void RunStep(Profiler profiler)
    {
        using var turn = BeginStep();
        FindDueParts();
        for (bool isFirstRound = true; isFirstRound || FindDueParts(); isFirstRound = false)
        {
            foreach (var system in _systems)
            {
                if (system.Part?.IsDue ?? isFirstRound)
                {
                    Run(system, profiler);
                }
            }

            AdvanceDueParts();
        }
    }

    public void RunOnly(Profiler profiler, ModelSystem[] only)
    {
        using var turn = BeginStep();
        foreach (var system in _systems.Where(only.Contains))
        {
            Run(system, profiler);
        }
    }

    public void RunGuards() => Guards.ForEach(static guard => guard());

    private Turn.Scope BeginStep()
    {
        // A program may have changed agents since the last step.
        Revise();
        RunGuards();
        return Turn.Begin(this);
    }

    private void Run(ModelSystem system, Profiler profiler)
    {
        using var scope = Enter(system.Part);
        Running = system;
        try
        {
            system.RunIfDue(profiler);
            RunGuards();
        }
        catch (Exception error)
        {
            throw new SimulationException($"Step {clock.Step}, system '{system.Name}': {error.Message}", error);
        }
        finally
        {
            Running = null;
            Covering = null;
            Repeat = 0;
            Dither = Dither.None;
        }
    }
}
