using System.Globalization;

namespace Angio;

/// <summary>One named part of a step. Systems run in the order in which they were added, unless moved.</summary>
public sealed class ModelSystem
{
    private readonly Schedule _schedule;
    private Action<Tick> _run;
    private Func<bool>? _condition;
    private double[]? _times;
    private int _period = 1;
    private double _from = double.NegativeInfinity;
    private double _until = double.PositiveInfinity;

    internal ModelSystem(Schedule schedule, string name, Action<Tick> run) =>
        (_schedule, Name, _run) = (schedule, name, run);

    /// <summary>The name that descriptions, timings and errors use.</summary>
    public string Name { get; }

    /// <summary>Whether it is known to change fields only.</summary>
    internal bool LeavesAgentsAlone { get; set; }

    /// <summary>The times of an intervention; none for any other system.</summary>
    internal double[] Times => _times ?? [];

    /// <summary>When it runs, in words; empty for every step.</summary>
    internal string Timing =>
        string.Join(
            ", ",
            new[]
            {
                _period > 1 ? $"every {_period} steps" : null,
                _from > 0 ? string.Create(CultureInfo.InvariantCulture, $"from time {_from:G7}") : null,
                double.IsFinite(_until) ? string.Create(CultureInfo.InvariantCulture, $"until time {_until:G7}") : null,
                _times is null
                    ? null
                    : $"at time {string.Join(", ", _times.Select(time => time.ToString("G7", CultureInfo.InvariantCulture)).DefaultIfEmpty("none"))}",
                _condition is null ? null : "on a condition",
            }.OfType<string>()
        );

    /// <summary>Runs it only on steps whose index is a multiple of <paramref name="steps"/>, each time covering that many steps.</summary>
    public ModelSystem Every(int steps)
    {
        _period = (int)Require.Positive(steps);
        return this;
    }

    /// <summary>Runs it only on steps that start in [from, until), in the scenario's unit of time.</summary>
    public ModelSystem During(double from = 0, double until = double.PositiveInfinity)
    {
        (_from, _until) = (from, until);
        return this;
    }

    /// <summary>Makes it an intervention: it runs only in the first step that starts at or after each of these times, in the scenario's unit.</summary>
    public ModelSystem At(params IEnumerable<double> times)
    {
        _times = [.. times.Select(time => Require.NotNegative(time))];
        return this;
    }

    /// <summary>Runs it only while the condition holds. The condition may depend only on parameters and checkpointed state.</summary>
    public ModelSystem When(Func<bool> condition)
    {
        var earlier = _condition;
        _condition = earlier is null ? condition : () => earlier() && condition();
        return this;
    }

    /// <summary>Moves it to just before another system.</summary>
    public ModelSystem Before(string system) => _schedule.Move(this, system, 0);

    /// <summary>Moves it to just after another system.</summary>
    public ModelSystem After(string system) => _schedule.Move(this, system, 1);

    /// <summary>Takes it out of the step.</summary>
    public void Remove() => _schedule.Remove(this);

    /// <summary>Keeps its name, place and timing, and does something else there.</summary>
    public ModelSystem Replace(Action<Tick> run)
    {
        (_run, LeavesAgentsAlone) = (run, false);
        return this;
    }

    internal bool IsDue(Clock clock) =>
        clock.Step % _period == 0
        && clock.HasReached(_from)
        && !clock.HasReached(_until)
        && (_times is null || Array.Exists(_times, clock.JustReached))
        && (_condition is null || _condition());

    internal void Run(Clock clock) => _run(new Tick(clock.Step, clock.Time, clock.Dt * _period));
}
