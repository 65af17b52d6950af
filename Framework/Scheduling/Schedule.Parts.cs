namespace Angio;

// Included scenarios, each with a clock of its own.
internal sealed partial class Schedule
{
    public List<Inclusion> Parts { get; } = [];

    /// <summary>The included scenario whose code is running; null for the model's own.</summary>
    public Inclusion? Part { get; private set; }

    public Clock ClockOf(Inclusion? part) => part?.Clock ?? clock;

    /// <summary>What turns a time of the code that is running into one of a part's.</summary>
    public double TimeScaleTo(Inclusion? part) => (part?.TimeScale ?? 1) / (Part?.TimeScale ?? 1);

    /// <summary>Whether the clocks of two parts always show the same.</summary>
    public bool AreInStep(Inclusion? one, Inclusion? other) =>
        one == other
        || (
            (one?.TimeScale ?? 1) == (other?.TimeScale ?? 1)
            && ClockOf(one).Dt == clock.Dt * (one?.TimeScale ?? 1)
            && ClockOf(one).Dt == ClockOf(other).Dt
        );

    public PartScope Enter(Inclusion? part) => new(this, part);

    /// <summary>An action that runs as code of the current part, whoever calls it.</summary>
    public Action InThisPart(Action action)
    {
        var part = Part;
        return () =>
        {
            using var scope = Enter(part);
            action();
        };
    }

    /// <summary>The same for a function.</summary>
    public Func<T> InThisPart<T>(Func<T> function)
    {
        var part = Part;
        return () =>
        {
            using var scope = Enter(part);
            return function();
        };
    }

    private bool FindDueParts()
    {
        bool isAnyDue = false;
        foreach (var part in Parts)
        {
            part.IsDue = clock.CutShortAt is null && !part.Clock.HasReached((clock.Time + clock.Dt) * part.TimeScale);
            isAnyDue |= part.IsDue;
        }

        return isAnyDue;
    }

    private void AdvanceDueParts()
    {
        foreach (var part in Parts)
        {
            if (part.IsDue)
            {
                clock.CutShortAt ??= part.Clock.CutShortAt / part.TimeScale;
                part.Clock.Advance();
            }
        }
    }

    public readonly ref struct PartScope
    {
        private readonly Schedule _schedule;
        private readonly Inclusion? _outer;

        public PartScope(Schedule schedule, Inclusion? part)
        {
            _schedule = schedule;
            _outer = schedule.Part;
            schedule.Part = part;
        }

        public void Dispose() => _schedule.Part = _outer;
    }
}
