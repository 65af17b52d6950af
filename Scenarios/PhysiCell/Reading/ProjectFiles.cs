using System.Text.RegularExpressions;

namespace Angio.Scenarios;

/// <summary>Finds the files that a project's XML names. What it finds is remembered, so a resume needs none of them.</summary>
internal sealed partial class ProjectFiles
{
    private static readonly string[] Hooks = ["phenotype_function", "custom_function", "contact_function"];
    private readonly Model _model;
    private readonly bool _isExample;

    public ProjectFiles(Model model, string? settingsPath)
    {
        _model = model;
        _isExample = settingsPath is null;
        SettingsPath = settingsPath ?? "the built-in example";
        SettingsText = settingsPath is null ? Embedded("example.xml") : model.ReadText(settingsPath);
        if (!_isExample && model.Remember("custom code", DescribeCustomCode) is { Length: > 0 } note)
        {
            Notes.Add(note);
        }
    }

    public string SettingsPath { get; }

    public string SettingsText { get; }

    public List<string> Notes { get; } = [];

    private string Folder => Path.GetDirectoryName(SettingsPath) is { Length: > 0 } folder ? folder : ".";

    private string ProjectFolder =>
        Path.GetFileName(Folder) is "." or ".." ? Path.Combine(Folder, "..") : Path.GetDirectoryName(Folder) ?? Folder;

    public (string Path, string Text) Rules(SettingsNode ruleset)
    {
        if (_isExample)
        {
            return ("the built-in rules", Embedded("example-rules.csv"));
        }

        string path = Locate(ruleset);
        return (path, _model.ReadText(path));
    }

    /// <summary>The file of an element with a filename, and maybe a folder. Its path is often one of its author's computer.</summary>
    public string Locate(SettingsNode node)
    {
        string given = Path.Join(node["folder"].Text, node["filename"].Text).Replace('\\', '/');
        string[] tried =
        [
            Path.Combine(ProjectFolder, given),
            Path.Combine(Folder, given),
            Path.Combine(Folder, Path.GetFileName(given)),
        ];
        string found = _model.Remember($"path of {given}", () =>
            Array.Find(tried, File.Exists)?.Replace("/./", "/", StringComparison.Ordinal)
            ?? throw node.Error(
                $"there is no file {string.Join(" or ", tried.Distinct())}. Put it beside the XML, or set enabled=\"false\""
            )
        );
        Notes.Add($"{given} is read from {found}.");
        return found;
    }

    private static string Embedded(string name)
    {
        using var reader = new StreamReader(typeof(PhysiCell).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    [GeneratedRegex(@"//[^\n]*|/\*.*?\*/", RegexOptions.Singleline | RegexOptions.NonBacktracking)]
    private static partial Regex Comment();

    [GeneratedRegex(@"functions\s*\.\s*(?!plot_)\w+\s*=\s*(?!NULL\b|nullptr\b|standard_)(\w+)\s*;")]
    private static partial Regex Attached();

    private static bool HasBody(string code, string function)
    {
        var start = Regex.Match(
            code,
            $@"\bvoid\s+{function}\s*\([^)]*\)\s*\{{(\s*return\s*;)?\s*(.)",
            RegexOptions.Singleline
        );
        return start.Success && start.Groups[2].Value != "}";
    }

    private string DescribeCustomCode()
    {
        string modules = Path.Combine(ProjectFolder, "custom_modules");
        string[] files =
        [
            .. (Directory.Exists(modules) ? Directory.GetFiles(modules, "*.cpp") : [])
                .Append(Path.Combine(ProjectFolder, "main.cpp"))
                .Where(File.Exists)
                .Order(StringComparer.Ordinal),
        ];
        string code = Comment().Replace(string.Join('\n', files.Select(File.ReadAllText)), "");
        string[] acting =
        [
            .. Hooks
                .Where(hook => HasBody(code, hook))
                .Union(Attached().Matches(code).Select(match => match.Groups[1].Value).Except(Hooks)),
        ];
        return files.Length == 0 ? ""
            : acting.Length == 0
                ? $"The project's C++ ({string.Join(", ", files)}) is not run. It attaches no function of its own to cells."
            : $"The project's C++ ({string.Join(", ", files)}) is NOT run, and it gives cells {string.Join(", ", acting)}. The results will differ from PhysiCell's until those are carried over to C#.";
    }
}
