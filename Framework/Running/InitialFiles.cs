namespace Angio;

/// <summary>The files that a first state was made from, each with a hash of what it held, so that a fork cannot seem to follow one that it does not read.</summary>
internal sealed class InitialFiles
{
    /// <summary>By path, as it was given.</summary>
    public OrderedDictionary<string, string> Hashes { get; } = [];

    /// <summary>Refuses a fork that names such a file anew, and tells of one that has changed.</summary>
    /// <param name="stored">The checkpoint that is forked.</param>
    /// <param name="fork">The fork's setup.</param>
    /// <param name="named">The parameters that the user gave the fork.</param>
    /// <param name="notice">Tells the user.</param>
    public static void CheckFork(CheckpointHeader stored, Setup fork, IEnumerable<string> named, Action<string>? notice)
    {
        foreach (var parameter in fork.Scenario.Parameters.All)
        {
            string path = stored.Parameters.GetValueOrDefault(parameter.Name, "");
            if (!stored.Inputs.TryGetValue(path, out string? hash))
            {
                if (
                    parameter.IsFile
                    && parameter.Declared.Initial
                    && named.Contains(parameter.Name)
                    && File.Exists(path)
                )
                {
                    notice?.Invoke($"The fork goes on from the run's state, and does not read {path} again.");
                }

                continue;
            }

            bool isOtherFile = Parameter.Format(parameter.ValueIn(fork.Settings)) != path;
            bool isEdited = Files.Fingerprint(path) is { } now && now != hash;
            if (isOtherFile || (isEdited && named.Contains(parameter.Name)))
            {
                throw new InputException(
                    $"A fork cannot follow a change to '{parameter.Name}': {path} shaped the initial state{(isEdited ? ", and has been edited since" : "")}. Start a new run instead."
                );
            }

            if (isEdited)
            {
                notice?.Invoke(
                    $"{path} has been edited since the run began. The fork goes on from the run's state, and does not read it again."
                );
            }
        }

        foreach (var (path, hash) in stored.Inputs.Where(input => !stored.Parameters.ContainsValue(input.Key)))
        {
            if (Files.Fingerprint(path) is { } now && now != hash)
            {
                notice?.Invoke(
                    $"{path} has been edited since the run began. The fork keeps what the run read from it."
                );
            }
        }
    }

    /// <summary>Notes a file whose contents are going into a model, if that is making its first state.</summary>
    public static void Note(Model model, string path)
    {
        bool isInitial = model.Step == 0 && model.Schedule.Running is null;
        if (isInitial && !model.InitialFiles.Hashes.ContainsKey(path) && Files.Fingerprint(path) is { } hash)
        {
            model.InitialFiles.Hashes[path] = hash;
        }
    }

    public void Include(InitialFiles other) => Include(other.Hashes);

    public void Include(OrderedDictionary<string, string> hashes)
    {
        foreach (var (path, hash) in hashes)
        {
            Hashes[path] = hash;
        }
    }
}
