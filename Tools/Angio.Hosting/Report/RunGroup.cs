namespace Angio.Hosting;

/// <summary>Runs that differ only in their seeds.</summary>
internal sealed record RunGroup(string Label, string Colour, StoredRun[] Runs)
{
    private const int MostParametersInALabel = 3;

    public StoredRun First => Runs[0];

    public static RunGroup[] Of(IReadOnlyList<StoredRun> runs)
    {
        // Two runs with one seed are not independent, so they are compared and not averaged.
        StoredRun[][] sets =
        [
            .. runs.GroupBy(run => $"{run.Scenario}\n{string.Join('\n', run.Parameters.Values)}")
                .SelectMany(set =>
                    set.DistinctBy(run => run.Seed).Count() == set.Count()
                        ?
                        [
                            [.. set],
                        ]
                        : set.Chunk(1)
                ),
        ];
        string[] differing = [.. DifferingParameters(runs)];
        string[] labels =
        [
            .. sets.Select(set =>
                string.Join(
                    ", ",
                    differing.Select(name => $"{name}={StoredRun.Text(set[0].Parameters.GetValueOrDefault(name))}")
                )
            ),
        ];
        if (differing.Length > MostParametersInALabel || labels.Distinct().Count() < sets.Length)
        {
            labels =
            [
                .. sets.Select(set =>
                    Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(set[0].Folder)))
                ),
            ];
            labels = labels.Distinct().Count() < sets.Length ? [.. sets.Select(set => set[0].Folder)] : labels;
        }

        return
        [
            .. sets.Select(
                (set, index) =>
                    new RunGroup(
                        set.Length > 1 ? $"{labels[index]} (n = {set.Length})".TrimStart() : labels[index],
                        Palette.OfLine(index, sets.Length),
                        set
                    )
            ),
        ];
    }

    public static IEnumerable<string> DifferingParameters(IReadOnlyList<StoredRun> runs) =>
        runs.SelectMany(run => run.Parameters.Keys)
            .Distinct()
            .Where(name =>
                runs.DistinctBy(run => StoredRun.Text(run.Parameters.GetValueOrDefault(name))).Skip(1).Any()
            );

    /// <summary>The number of rows that every member has, at the same times.</summary>
    public int SharedRows() => Runs.Min(run => run.Series["time"].AsSpan().CommonPrefixLength(First.Series["time"]));
}
