using System.CommandLine;
using Angio.Fields;

namespace Angio.Hosting;

/// <summary><c>angio run</c> and <c>angio resume</c>.</summary>
internal sealed class RunCommands(Terminal terminal)
{
    private readonly Options _shared = new();
    private readonly Option<string> _out = new("--out") { Description = "The run folder; for resume, the folder of a fork.", HelpName = "DIR" };
    private readonly Option<bool> _overwrite = new("--overwrite") { Description = "Replace the run that --out holds." };
    private readonly Option<string> _until = new("--until") { Description = "Stop at this time from the start of the run, such as 720, 6h or 12d.", HelpName = "TIME" };
    private readonly Option<long?> _steps = Options.Whole<long>("--steps", "Stop after this many steps from the start of the run.");
    private readonly Option<string> _checkpointEvery = new("--checkpoint-every") { Description = "Model time between checkpoints, besides one every five minutes.", HelpName = "TIME" };
    private readonly Option<string> _snapshotEvery = new("--snapshot-every") { Description = "Model time between VTK snapshots.", HelpName = "TIME|never" };

    public static Command CreateRun(Terminal terminal, ScenarioCatalogue scenarios)
    {
        var own = new RunCommands(terminal);
        return own.Create(new Command("run", "Run a scenario.") { own._shared.Scenario, own._shared.Preset }, parsed =>
        {
            var setup = own._shared.Setup(parsed, scenarios, out ulong? seed);
            return Runs.Begin(
                setup, own._shared.Simulation(parsed, terminal) with { Seed = seed }, own.Request(parsed), own.Destination(parsed) ?? new Destination(FreeFolder(setup), Overwrite: false));
        });
    }

    public static Command CreateResume(Terminal terminal, ScenarioCatalogue scenarios)
    {
        var own = new RunCommands(terminal);
        var folder = new Argument<string>("dir") { Description = "A run folder." };
        return own.Create(new Command("resume", "Continue a run from its last checkpoint, or with --out, fork it.") { folder }, parsed =>
        {
            var (path, options) = (parsed.GetRequiredValue(folder), own._shared.Simulation(parsed, terminal));
            SimulationOptions On(string device) => parsed.GetValue(own._shared.Device) is null ? options with { Device = own.StillPresent(device) } : options;
            return own.Destination(parsed) is { } fork ? Runs.Fork(path, scenarios, On, own.Request(parsed), fork, scenario => own._shared.Settings(parsed, scenario))
                : own._shared.Changes(parsed).Length == 0 && options.Seed is null && parsed.GetValue(own._shared.Config) is null ? Runs.Resume(path, scenarios, On, own.Request(parsed))
                : throw new InputException("--set, --config and --seed make a fork, which needs a folder of its own: add --out NEW.");
        });
    }

    private static string FreeFolder(Setup setup)
    {
        string stem = Path.Combine("runs", string.Concat(setup.Scenario.Name.Select(c => char.IsLetterOrDigit(c) ? c : '-')));
        return Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? stem : $"{stem}-{n}").First(path => !Path.Exists(path));
    }

    private Command Create(Command command, Func<ParseResult, Run> open)
    {
        foreach (var option in (Option[])[_shared.Config, _shared.Set, _shared.Seed, _out, _overwrite, _until, _steps, _shared.Threads, _shared.Device, _checkpointEvery, _snapshotEvery])
        {
            command.Add(option);
        }

        command.SetAction(parsed =>
        {
            var interrupt = terminal.Interrupt?.Defer() ?? CancellationToken.None;
            using var run = open(parsed);
            try
            {
                return RunDisplay.Execute(terminal, run, interrupt).Status == RunStatus.Interrupted ? ExitCode.Interrupted : ExitCode.Done;
            }
            finally
            {
                ReportCommand.AfterRun(terminal, run.Folder.Path);
            }
        });
        return command;
    }

    private RunRequest Request(ParseResult parsed) => new(parsed.GetValue(_until), parsed.GetValue(_steps), parsed.GetValue(_checkpointEvery), parsed.GetValue(_snapshotEvery));

    private Destination? Destination(ParseResult parsed) => parsed.GetValue(_out) is { } path
        ? new Destination(path, parsed.GetValue(_overwrite))
        : parsed.GetValue(_overwrite) ? throw new InputException("--overwrite needs --out DIR to name the folder.") : null;

    // Back ends agree only to rounding, so a resume keeps to the run's own where it can.
    private string StillPresent(string device)
    {
        if (device is "cpu" or "auto" || OpenClDevice.All().Any(present => present.Id == device))
        {
            return device;
        }

        terminal.Notice($"The run was using {device}, which this machine lacks. On another device, results agree to rounding, not bit for bit.");
        return "auto";
    }
}
