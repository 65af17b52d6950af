namespace Angio;

/// <summary>
/// The command lines that make a run again: one, and one more for each fork on the way to it. They are kept, a line each, in checkpoints,
/// without the last line's stopping point, which moves with every resume.
/// </summary>
internal static class Recipe
{
    public const string Note = "commands";

    public static string Begin(Setup setup, ulong seed) =>
        Line([
            "angio",
            "run",
            setup.Scenario.Name,
            .. setup.Scenario.PluginFile is { } plugin ? ["--plugin", plugin] : (string[])[],
            "--preset",
            setup.Preset,
            .. Changes(setup, setup.Unchanged),
            "--seed",
            $"{seed}",
        ]);

    public static string Fork(string parent, Setup before, Setup after, Model model)
    {
        string stage = $"stage-{parent.Count('\n') + 1}";
        return $"{Finish(parent, model)} --out {stage}\n{Line(["angio", "resume", stage, .. Changes(after, before), "--seed", $"{model.Seed}"])}";
    }

    public static string[] Commands(string recipe, Model model) =>
        (Finish(recipe, model) + (recipe.Contains('\n', StringComparison.Ordinal) ? " --out fork" : "")).Split('\n');

    /// <summary>A word as a POSIX shell must be given it.</summary>
    public static string Quote(string word) =>
        word != "" && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_=+.,:/".Contains(c, StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal).ReplaceLineEndings(" ")}'";

    private static string Finish(string recipe, Model model) =>
        $"{recipe} --device {model.Device.Id} --steps {model.Step}";

    private static IEnumerable<string> Changes(Setup setup, Setup from) =>
        setup
            .DifferencesFrom(from)
            .SelectMany(parameter =>
                new[] { "--set", $"{parameter.Name}={Parameter.Format(parameter.ValueIn(setup.Settings))}" }
            );

    private static string Line(string[] words) => string.Join(' ', words.Select(Quote));
}
