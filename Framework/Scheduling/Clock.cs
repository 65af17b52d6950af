namespace Angio;

/// <summary>
/// Step and time. Time is a product from the point where the step length last changed, not a running sum, so it does not drift
/// and a fork may take another step length.
/// </summary>
internal sealed class Clock
{
    /// <summary>Times that differ by less than this share of a step are the same time.</summary>
    public const double Slack = 1e-6;

    public Saved<Reading> State { get; private set; } = new("clock", default);

    public double Dt { get; set; }

    public double End { get; set; }

    /// <summary>The time within the current step at which a stop condition came to hold.</summary>
    public double? CutShortAt { get; set; }

    /// <summary>The <see cref="Slack"/>, as a time.</summary>
    public double Instant => Slack * Dt;

    public long Step => State.Value.Step;

    public double Time => State.Value.Time;

    /// <summary>Gives a new clock's state another name in checkpoints.</summary>
    public Saved<Reading> NameState(string name) => State = new Saved<Reading>(name, default);

    /// <summary>Ends a step: at its full length, or where it was cut short.</summary>
    public void Advance()
    {
        double? early = CutShortAt;
        CutShortAt = null;
        ref var now = ref State.Value;
        if (early is { } time && time > now.Time && time < now.Time + Dt * (1 - Slack))
        {
            now = new Reading(now.Step + 1, now.Step + 1, time, time - now.Time);
            return;
        }

        if (now.Dt != Dt)
        {
            now = new Reading(now.Step, now.Step, now.Time, Dt);
        }

        now.Step++;
    }

    public bool HasReached(double time) => Time >= time - Slack * Dt;

    public bool JustReached(double time) =>
        HasReached(time) && (Step == 0 || Time - State.Value.Dt < time - Slack * State.Value.Dt);

    /// <summary>The index of the first step that starts at or after this time.</summary>
    public long StepAt(double time) => Step + (long)Math.Clamp(Math.Ceiling((time - Time) / Dt - Slack), 0, 1e18);

    /// <summary>Whether the last step reached or passed a multiple of the interval.</summary>
    public bool JustPassed(double interval) =>
        Math.Floor((Time + Slack * Dt) / interval) > Math.Floor((Time - State.Value.Dt + Slack * Dt) / interval);

    public record struct Reading(long Step, long AnchorStep, double AnchorTime, double Dt)
    {
        public readonly double Time => AnchorTime + (Step - AnchorStep) * Dt;
    }
}
