namespace Angio;

/// <summary>
/// A scenario that is included in a model under a name. Its code runs with this as the schedule's current part, and so sees its own names,
/// its own random numbers, and a clock in its own unit that keeps up with the model's.
/// </summary>
internal sealed class Inclusion(string name, Scenario scenario, double timeScale, Dictionary<string, object> shared)
{
    private readonly HashSet<string> _declared = [];
    private readonly HashSet<object> _borrowed = [];

    public string Name => name;

    public Scenario Scenario => scenario;

    /// <summary>Its units of time in one of the model's.</summary>
    public double TimeScale => timeScale;

    public ulong Salt { get; } = RandomKey.Purpose($"part {name}");

    public Clock Clock { get; } = new();

    /// <summary>The step that it asked for; 0 if it set none.</summary>
    public double OwnStep { get; set; }

    public double? RecordInterval { get; set; }

    /// <summary>Whether its rules count steps, so that it must take its own.</summary>
    public bool KeepsItsStep { get; set; }

    /// <summary>The grid that it asked for, if the model has another.</summary>
    public Grid? OtherGrid { get; set; }

    /// <summary>Whether it has a step to take in this round of the model's.</summary>
    public bool IsDue { get; set; }

    public double StepsPerOwn => OwnStep > 0 ? OwnStep / Clock.Dt : 1;

    public string Qualified(string own) => own.StartsWith($"{name}.", StringComparison.Ordinal) ? own : $"{name}.{own}";

    public bool Borrows(object part) => _borrowed.Contains(part);

    public object? SharedAs(string own) => shared.GetValueOrDefault(own);

    /// <summary>What stands in for a field or a population that it is about to declare, if anything does.</summary>
    public T? Borrow<T>(string own)
        where T : class
    {
        _declared.Add(own);
        if (SharedAs(own) is not { } part)
        {
            return null;
        }

        _borrowed.Add(part);
        return part as T
            ?? throw new InputException(
                $"'{own}' of '{scenario.Name}' is a {Names.OfType(typeof(T))}, so it cannot be shared with a {Names.OfType(part.GetType())}."
            );
    }

    public void RequireAllSharedWereDeclared()
    {
        if (shared.Keys.Except(_declared).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"'{scenario.Name}' cannot share it. {Names.Unknown("field or population", unknown, _declared)}"
            );
        }
    }

    /// <summary>Takes the model's step, in as many equal parts as make it no longer than its own.</summary>
    public void FitClockTo(Clock model)
    {
        double step = model.Dt * timeScale;
        Clock.End = model.End * timeScale;
        Clock.Dt =
            OwnStep == 0 ? step
            : KeepsItsStep ? OwnStep
            : step / Math.Max(1, Math.Ceiling(step / OwnStep - Clock.Slack));
    }

    public void RequireOwnGrid(Grid model, string reason)
    {
        if (OtherGrid is not null)
        {
            throw new InputException(
                $"'{name}' needs its own grid, {OtherGrid}, and the model has {model}: {reason}. Give both the same."
            );
        }
    }
}

/// <summary>Marks a field or a population that two scenarios can share.</summary>
internal interface IShareable;
