namespace Angio;

/// <summary>
/// Runs of one scenario over several settings and seeds, each in its own run folder, with tables of their results.
/// <see cref="Scenario{TSettings}.Sweep"/> makes one.
/// </summary>
public sealed record Sweep
{
    internal const int MostMembers = 1_000_000;

    internal Sweep(Setup[] settings, string[] varied)
    {
        Settings = settings.Length > 0 ? settings : throw new InputException("A sweep needs at least one setting.");
        Varied =
        [
            .. varied.Union(
                settings.SelectMany(setting => setting.DifferencesFrom(settings[0])).Select(parameter => parameter.Name)
            ),
        ];
    }

    /// <summary>How many seeds each setting is run with.</summary>
    public int Replicas { get; init; } = 1;

    /// <summary>A run folder from whose last checkpoint every member is forked; by default, each starts afresh.</summary>
    public string? From { get; init; }

    /// <summary>The time at which members stop, in the scenario's unit; by default, the model's end.</summary>
    public double? Until { get; init; }

    /// <summary>The time between a member's VTK snapshots; by default, there are none.</summary>
    public double? SnapshotEvery { get; init; }

    /// <summary>The most members that one process runs at a time; by default, one for each thread. Fewer need less memory, and share the threads.</summary>
    public int? Jobs { get; init; }

    internal Setup[] Settings { get; }

    /// <summary>The parameters that have a column in the tables.</summary>
    internal string[] Varied { get; }

    internal long? Steps { get; init; }

    internal double? CheckpointEvery { get; init; }

    internal bool Overwrite { get; init; }

    /// <summary>Told of each member as it ends, on the leading rank, one at a time.</summary>
    internal Action<SweepMember>? Ended { get; init; }

    /// <summary>
    /// Runs the members and writes members.csv and summary.csv. One that fails is recorded, and the rest go on.
    /// In a folder that holds this same sweep, finished members are kept and the others are resumed.
    /// </summary>
    /// <param name="folder">Where to write.</param>
    /// <param name="options">The sweep's seed, from which each member's follows, its device and its threads in all.</param>
    /// <param name="interrupt">Makes the running members write a checkpoint and stop.</param>
    public IReadOnlyList<SweepMember> Run(
        string folder,
        SimulationOptions? options = null,
        CancellationToken interrupt = default
    ) => new SweepRunner(this, folder, options ?? new SimulationOptions(), interrupt).Run(new Ranks());
}

/// <summary>One run of a <see cref="Sweep"/>, as it ended.</summary>
public sealed record SweepMember
{
    internal const string Failed = "failed";
    internal const string Interrupted = "interrupted";
    internal const string Waiting = "waiting";

    /// <summary>Its setting's place in the design, from 1.</summary>
    public required int Setting { get; init; }

    /// <summary>Its place among that setting's replicas, from 1.</summary>
    public required int Replica { get; init; }

    /// <summary>Its own seed.</summary>
    public required ulong Seed { get; init; }

    /// <summary>The name of its run folder, within the sweep's folder members.</summary>
    public string Name => FormattableString.Invariant($"{Setting:D4}-{Replica:D3}");

    /// <summary>As in run.json: completed, stopped, failed or interrupted; or waiting, if it was not begun.</summary>
    public required string Status { get; init; }

    /// <summary>Why it failed, or the outcome that ended it; otherwise empty.</summary>
    public required string Reason { get; init; }

    /// <summary>Its results, in the scenario's order; none unless it finished.</summary>
    public required IReadOnlyDictionary<string, double> Results { get; init; }

    internal bool IsFinished => Status is "completed" or "stopped";
}
