using System.CommandLine;
using System.Globalization;

namespace Angio.Hosting;

/// <summary><c>angio report</c>, and the report that ends every run.</summary>
internal static class ReportCommand
{
    private const string PageName = "report.html";

    public static Command Create(Terminal terminal)
    {
        var folders = new Argument<string[]>("dir")
        {
            Description = "A run's or a sweep's folder, or several to compare.",
            Arity = ArgumentArity.OneOrMore,
        };
        var output = new Option<string>("--out")
        {
            Description = "The page to write; by default DIR/report.html, or for several folders, comparison.html.",
            HelpName = "FILE.html",
        };
        var png = new Option<bool>("--png")
        {
            Description = "Also write the figures as PNG files, in the folder 'figures' beside the page.",
        };
        var measured = new Option<string>("--measured")
        {
            Description = "Measured means and errors to lay over the series.",
            HelpName = "FILE.csv",
        };
        var measure = new Option<string>("--measured-as")
        {
            Description = "The measure to lay them over; by default the one that a column is named after, or a volume.",
            HelpName = "NAME",
        };
        var shift = new Option<string>("--measured-shift")
        {
            Description = "The time in the file at which the run begins.",
            HelpName = "TIME",
        };
        var scale = new Option<string>("--measured-scale")
        {
            Description = "What to multiply the measurements by.",
            HelpName = "FACTOR",
        };
        var command = new Command("report", "Make the report of a run, or a comparison of several.")
        {
            folders,
            output,
            png,
            measured,
            measure,
            shift,
            scale,
        };
        command.SetAction(parsed =>
        {
            string[] given = parsed.GetRequiredValue(folders);
            string path = Checked(
                parsed.GetValue(output) ?? (given.Length == 1 ? Path.Combine(given[0], PageName) : "comparison.html")
            );
            var runs = given.SelectMany(RunsIn).ToList();
            var report = new Report(runs);
            if (parsed.GetValue(measured) is { } file)
            {
                report.Charts.Add(
                    new Overlay(file, parsed.GetValue(measure), parsed.GetValue(shift), Factor(parsed.GetValue(scale))),
                    runs[0].Clock,
                    terminal.Notice
                );
            }
            else if ((parsed.GetValue(measure) ?? parsed.GetValue(shift) ?? parsed.GetValue(scale)) is not null)
            {
                throw new InputException(
                    "--measured-as, --measured-shift and --measured-scale need --measured FILE.csv."
                );
            }

            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            Write(terminal, report, path);
            if (parsed.GetValue(png))
            {
                Figures
                    .Write(report, Path.Combine(Path.GetDirectoryName(path) ?? "", "figures"))
                    .ForEach(figure => terminal.Out.WriteLine($"Figure: {figure}"));
            }
        });
        return command;
    }

    /// <summary>The run's own files are whole by now, so a report that cannot be written does not fail it.</summary>
    public static void AfterRun(Terminal terminal, string folder)
    {
        try
        {
            Write(terminal, new Report([.. RunsIn(folder)]), Path.Combine(folder, PageName));
        }
        catch (Exception error)
            when (error is InputException or IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            terminal.Notice($"The report was not written: {error.Message}");
        }
    }

    /// <summary>A run, or a sweep's finished members: one that ended early would cut its setting's band short.</summary>
    private static IEnumerable<StoredRun> RunsIn(string folder) =>
        !File.Exists(Path.Combine(folder, SweepFolder.DefinitionName)) ? [StoredRun.Read(folder)]
        : SweepFolder
            .MembersIn(folder)
            .Where(member => RecordedRun.Read(member)?.Status is "completed" or "stopped")
            .Select(StoredRun.Read)
            .ToList()
            is [_, ..] finished
            ? finished
        : throw new InputException($"No member of the sweep in '{folder}' has finished.");

    private static void Write(Terminal terminal, Report report, string path)
    {
        ReportPage.Write(report, path);
        report.Notes.ForEach(terminal.Notice);
        terminal.Out.WriteLine($"Report: {path}");
    }

    // A slip such as --out series.csv must not cost the user that file.
    private static string Checked(string path) =>
        Path.GetExtension(path).ToUpperInvariant() is ".HTML" or ".HTM" && !Directory.Exists(path)
            ? path
            : throw new InputException($"--out needs the name of a page, such as report.html, not '{path}'.");

    private static double Factor(string? text) =>
        text is null ? 1
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double factor)
            ? Require.Positive(factor, "--measured-scale")
        : throw new InputException($"--measured-scale needs a number, not '{text}'.");
}
