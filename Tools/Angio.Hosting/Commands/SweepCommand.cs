using System.CommandLine;
using Row = System.Collections.Generic.KeyValuePair<string, string>[];

namespace Angio.Hosting;

internal sealed class SweepCommand(Terminal terminal, ScenarioCatalogue scenarios)
{
    private readonly RunOptions _run = new();
    private readonly Option<string[]> _vary = new("--vary")
    {
        Description = "A parameter's values; several give every combination.",
        HelpName = "NAME=A,B,C",
    };
    private readonly Option<string> _design = new("--design")
    {
        Description = "A table with a column for each parameter and a row for each setting.",
        HelpName = "FILE.csv",
    };
    private readonly Option<int?> _replicas = Options.Whole<int>("--replicas", "Seeds for each setting; 1 by default.");
    private readonly Option<string> _from = new("--from")
    {
        Description = "A run that every member forks from.",
        HelpName = "DIR",
    };
    private readonly Option<int?> _jobs = Options.Whole<int>(
        "--jobs",
        "Members at a time; by default, one for each thread."
    );
    private readonly Option<bool> _mpi = new("--mpi") { Description = "Share the members among the ranks of mpiexec." };

    public Command Create()
    {
        var command = _run.AddedTo(
            new Command("sweep", "Run a scenario over settings and seeds.")
            {
                _run.Shared.Scenario,
                _vary,
                _design,
                _replicas,
                _from,
                _jobs,
                _mpi,
                _run.Shared.Preset,
            }
        );
        command.SetAction(Run);
        return command;
    }

    // Angio.Mpi is a package of its own, which the angio tool has and a user's program may lack.
    private static Ranks JoinRanks() =>
        (Ranks)
            (
                Type.GetType("Angio.MpiRanks, Angio.Mpi")
                ?? throw new InputException("--mpi needs the package Angio.Mpi. Add it to this program.")
            )
                .GetMethod("Join")!
                .Invoke(null, System.Reflection.BindingFlags.DoNotWrapExceptions, null, null, null)!;

    private int Run(ParseResult parsed)
    {
        string folder = parsed.GetValue(_run.Out) ?? throw new InputException("A sweep needs a folder: add --out DIR.");
        if (parsed.GetValue(_mpi) && parsed.GetValue(_jobs) is not null)
        {
            throw new InputException("With --mpi, each rank runs one member at a time. Leave out --jobs.");
        }

        var sweep = Describe(parsed, out ulong? seed);
        var (told, ended, count) = (
            new System.Collections.Concurrent.ConcurrentDictionary<string, bool>(),
            0,
            (long)sweep.Settings.Length * sweep.Replicas
        );
        var runner = new SweepRunner(
            sweep with
            {
                Ended = member =>
                    terminal.Error.WriteLine(
                        $"{++ended} of {count}: member {member.Name} {member.Status}{(member.Reason == "" ? "" : $": {member.Reason}")}"
                    ),
            },
            folder,
            _run.Shared.Simulation(parsed, terminal) with
            {
                Seed = seed,
                Notice = message => _ = told.GetOrAdd(message, Tell),
            },
            terminal.Interrupt?.Defer() ?? CancellationToken.None
        );
        IReadOnlyList<SweepMember> members;
        using (var ranks = parsed.GetValue(_mpi) ? JoinRanks() : new Ranks())
        {
            members = runner.Run(ranks, shareCores: parsed.GetValue(_run.Shared.Threads) is null);
        }

        return members.Count == 0 ? ExitCode.Done : Summarise(members, folder);
    }

    private bool Tell(string message)
    {
        terminal.Notice(message);
        return true;
    }

    private int Summarise(IReadOnlyList<SweepMember> members, string folder)
    {
        terminal.Out.WriteLine(
            $"{string.Join(", ", members.CountBy(member => member.Status).Select(status => $"{status.Value} {status.Key}"))}: {Path.Combine(folder, "members.csv")}, {Path.Combine(folder, "summary.csv")}"
        );
        bool interrupted = members.Any(member => member.Status is SweepMember.Interrupted or SweepMember.Waiting);
        if (interrupted)
        {
            terminal.Out.WriteLine("To go on, give the same command again.");
        }

        ReportCommand.AfterRun(terminal, folder);
        return interrupted ? ExitCode.Interrupted
            : members.All(member => member.IsFinished) ? ExitCode.Done
            : ExitCode.Failed;
    }

    private Sweep Describe(ParseResult parsed, out ulong? seed)
    {
        var (known, name, from) = (
            _run.Shared.Scenarios(parsed, scenarios),
            parsed.GetRequiredValue(_run.Shared.Scenario),
            parsed.GetValue(_from)
        );
        var parent = from is null ? null : Runs.NewestHeader(from);
        var scenario = parent?.Scenario == name ? known.FindFor(parent, from!, terminal.Notice) : known.Find(name);
        var given = _run.Shared.Settings(parsed, scenario);
        var common = parent is null
            ? scenario.Configure(given.Preset).With(given.Values)
            : Setup.Stored(scenario, parent).Forked(given);
        if (parent is not null)
        {
            Runs.CheckFiles(parent, common, given, terminal.Notice);
        }

        var rows = Rows(parsed, scenario);
        var request = _run.Request(parsed, scenario.Declared.TimeUnit);
        seed = given.Seed;
        return new Sweep([.. rows.Select(common.With)], [.. rows[0].Select(value => value.Key)])
        {
            Replicas = parsed.GetValue(_replicas) ?? 1,
            From = from,
            Until = request.Until,
            Steps = request.Steps,
            CheckpointEvery = request.CheckpointEvery,
            SnapshotEvery = request.SnapshotEvery,
            Jobs = parsed.GetValue(_jobs),
            Overwrite = parsed.GetValue(_run.Overwrite),
        };
    }

    /// <summary>Each row of the design with every combination of the lists; the last list changes fastest.</summary>
    private List<Row> Rows(ParseResult parsed, Scenario scenario)
    {
        var rows = parsed.GetValue(_design) is { } path
            ? DesignFile.Read(path, scenario)
            :
            [
                [],
            ];
        foreach (string text in parsed.GetValue(_vary) ?? [])
        {
            var (name, values) =
                text.Split('=', 2, StringSplitOptions.TrimEntries) is [var left, var right]
                && right.Split(',', StringSplitOptions.TrimEntries) is var list
                && !list.Contains("")
                    ? (left, list)
                    : throw new InputException($"--vary needs NAME=A,B,C, not '{text}'.");
            rows =
                rows[0].Any(value => value.Key == name)
                    ? throw new InputException($"'{name}' is varied twice. Give all its values in one place.")
                : (long)rows.Count * values.Length > Sweep.MostMembers
                    ? throw new InputException(
                        $"The lists give more than the {Sweep.MostMembers} members that a sweep may have."
                    )
                : [.. from row in rows from value in values select row.Append(new(name, value)).ToArray()];
        }

        return rows;
    }
}
