namespace Angio;

/// <summary>The systems of a step, in order.</summary>
internal sealed class Schedule(Clock clock)
{
    private readonly List<ModelSystem> _systems = [];

    public IReadOnlyList<ModelSystem> Systems => _systems;

    public Clock Clock => clock;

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

    /// <summary>Takes from a stretch its first piece in which no input switches.</summary>
    public Stretch TakePiece(ref Stretch rest)
    {
        double next = double.PositiveInfinity;
        foreach (var nextSwitch in Switches)
        {
            next = Math.Min(next, nextSwitch(rest.From + clock.Instant));
        }

        var piece = rest.Within(rest.From, next, clock.Instant);
        rest = new Stretch(piece.Until, rest.Length - piece.Length);
        return piece;
    }

    /// <summary>For a system that must see a whole stretch: gives it each piece of that in turn.</summary>
    public void ForPieces(Stretch rest, Action<Stretch> cover)
    {
        var whole = Covering;
        bool wasInPieces = IsInPieces;
        IsInPieces = true;
        while (rest.Length > clock.Instant)
        {
            Covering = TakePiece(ref rest);
            cover(Covering.Value);
        }

        Covering = whole;
        IsInPieces = wasInPieces;
    }

    public void RunStep(Profiler profiler, ModelSystem[]? only = null)
    {
        // A program may have changed agents since the last step.
        Revision++;
        RunGuards();
        using var turn = Turn.Begin(this);
        foreach (var system in _systems)
        {
            if (only?.Contains(system) != false)
            {
                Run(system, profiler);
            }
        }
    }

    public void RunGuards() => Guards.ForEach(static guard => guard());

    private void Run(ModelSystem system, Profiler profiler)
    {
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
