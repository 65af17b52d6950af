using System.Globalization;

namespace Angio;

/// <summary>How far a run goes and what it writes on the way, as the user typed it.</summary>
internal sealed record RunRequest(string? Until = null, long? Steps = null, string? CheckpointEvery = null, string? SnapshotEvery = null);

/// <summary>The same in numbers. It travels in checkpoints, so that a resume carries on as the run began.</summary>
/// <param name="LastStep">The step count at which to stop.</param>
/// <param name="CheckpointEvery">Model time between checkpoints; infinite for none but those by the wall clock.</param>
/// <param name="SnapshotEvery">Model time between snapshots; infinite for none at all.</param>
internal sealed record RunPlan(long LastStep, double CheckpointEvery, double SnapshotEvery)
{
    private const string TargetNote = "last_step";
    private const string CheckpointNote = "checkpoint_every";
    private const string SnapshotNote = "snapshot_every";

    /// <summary>The longest that a run works without a checkpoint, but for the step under way.</summary>
    public TimeSpan WallInterval { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>The request's choices, then those noted in the checkpoint, then the defaults.</summary>
    public static RunPlan For(Simulation simulation, RunRequest request, IReadOnlyDictionary<string, string> notes, bool fork)
    {
        var model = simulation.Model;
        var unit = simulation.Setup?.Scenario.Declared.TimeUnit ?? TimeUnit.None;
        double Interval(string? text, string option, string note, Func<double> fallback) =>
            text == "never" ? double.PositiveInfinity : text is not null ? Require.Positive(Times.Parse(text, unit, option), option) : Noted(notes, note) ?? fallback();

        double? until = request.Until is null ? null : Times.Parse(request.Until, unit, "--until");
        if (until is not null && request.Steps is not null)
        {
            throw new InputException("Give either --until or --steps, not both.");
        }

        if (request.Steps < 0)
        {
            throw new InputException($"--steps must be 0 or more, not {request.Steps}.");
        }

        if (request.Steps < model.Step || until <= model.Time - model.Dt * (1 - Clock.Slack))
        {
            throw new InputException($"The run is already at step {model.Step} ({Times.Describe(model.Time, unit)}). --until and --steps count from its start.");
        }

        // A run that was cut short still heads for the point that it was given.
        long? unfinished = !fork && Noted(notes, TargetNote) is { } target && target > model.Step ? (long)target : null;
        return new RunPlan(
            request.Steps ?? (until is null ? unfinished : null) ?? model.Timer.StepAt(until ?? model.End),
            Interval(request.CheckpointEvery, "--checkpoint-every", CheckpointNote, () => double.PositiveInfinity),
            Interval(request.SnapshotEvery, "--snapshot-every", SnapshotNote, () => SnapshotFolder.DefaultInterval(model)));
    }

    public static double? Noted(IReadOnlyDictionary<string, string> notes, string name) =>
        double.TryParse(notes.GetValueOrDefault(name), CultureInfo.InvariantCulture, out double value) ? value : null;

    public IEnumerable<(string Name, double Value)> Notes() => [(TargetNote, LastStep), (CheckpointNote, CheckpointEvery), (SnapshotNote, SnapshotEvery)];
}
