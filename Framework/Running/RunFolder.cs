using System.Globalization;

namespace Angio;

/// <summary>A run's folder, held by one process at a time.</summary>
internal sealed class RunFolder : IDisposable
{
    private const string CheckpointPattern = "step-*.angio";
    private const string LockName = ".lock";
    private static readonly string[] OwnFiles = ["run.json", "series.csv", "report.html"];
    private readonly FileStream _lock;

    private RunFolder(string path)
    {
        Path = path;
        try
        {
            Directory.CreateDirectory(path);

            // The system drops the lock when its process dies, so a stale file is never in the way.
            _lock = new FileStream(Inside(LockName), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                error is IOException && File.Exists(Inside(LockName)) ? $"Another angio process is using '{path}'." : $"Cannot write to '{path}': {error.Message}", error);
        }
    }

    public string Path { get; }

    public string RecordPath => Inside("run.json");

    public string SeriesPath => Inside("series.csv");

    public string SnapshotsPath => Inside("snapshots");

    private string CheckpointsPath => Inside("checkpoints");

    /// <summary>Refuses a path that a new run may not take. It changes nothing.</summary>
    public static void CheckFree(string path, bool overwrite)
    {
        if (path.Trim() == "" || File.Exists(path))
        {
            throw new InputException(path.Trim() == "" ? "--out needs the name of a folder." : $"The output folder '{path}' is an existing file.");
        }

        if (!overwrite && Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path).Any(entry => System.IO.Path.GetFileName(entry) != LockName))
        {
            throw new InputException($"The output folder '{path}' already exists. Choose another --out, continue it with 'angio resume', or add --overwrite.");
        }
    }

    /// <summary>Takes a folder for a new run. Overwriting removes an earlier run's files and nothing else.</summary>
    public static RunFolder Create(string path, bool overwrite)
    {
        CheckFree(path, overwrite);
        var folder = new RunFolder(path);
        string[] patterns = ["*_?????????.vti", "*_?????????.vtp", "run.pvd"];
        var earlier = CheckpointsIn(path).Concat(patterns.SelectMany(pattern => Matching(folder.SnapshotsPath, pattern))).Concat(OwnFiles.Select(folder.Inside));
        foreach (string file in earlier)
        {
            File.Delete(file);
        }

        return folder;
    }

    public static RunFolder Reopen(string path) => new(path);

    /// <summary>A run's checkpoints, newest first.</summary>
    public static List<string> CheckpointsIn(string path) =>
        [.. Matching(System.IO.Path.Combine(path, "checkpoints"), CheckpointPattern).OrderDescending(StringComparer.Ordinal)];

    /// <summary>Writes a checkpoint, keeps it and the one before, and gives the state's hash.</summary>
    public string SaveCheckpoint(Simulation simulation, OrderedDictionary<string, string> notes)
    {
        Directory.CreateDirectory(CheckpointsPath);
        string file = System.IO.Path.Combine(CheckpointsPath, string.Create(CultureInfo.InvariantCulture, $"step-{simulation.Model.Step:D12}.angio"));
        string hash = simulation.Save(file, notes);

        // Any with a higher step is one that the resume found damaged.
        var kept = CheckpointsIn(Path).SkipWhile(other => other != file).Take(2);
        foreach (string old in CheckpointsIn(Path).Except(kept).Concat(Matching(CheckpointsPath, "*" + Files.PartialSuffix)))
        {
            File.Delete(old);
        }

        return hash;
    }

    public void Dispose() => _lock.Dispose();

    private static string[] Matching(string folder, string pattern) => Directory.Exists(folder) ? Directory.GetFiles(folder, pattern) : [];

    private string Inside(string name) => System.IO.Path.Combine(Path, name);
}
