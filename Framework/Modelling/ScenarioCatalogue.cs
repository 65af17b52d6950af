using System.Reflection;

namespace Angio;

/// <summary>The scenarios of some assemblies, by name.</summary>
internal sealed class ScenarioCatalogue
{
    public ScenarioCatalogue(params IEnumerable<Assembly> assemblies)
        : this(assemblies.Distinct().SelectMany(In)) { }

    public ScenarioCatalogue(IEnumerable<Scenario> scenarios)
    {
        All = [.. scenarios.OrderBy(scenario => scenario.Name, StringComparer.Ordinal)];
        if (All.GroupBy(scenario => scenario.Name).FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            var owners = clash.Select(scenario =>
                $"{scenario.GetType().Name} in {scenario.GetType().Assembly.GetName().Name}"
            );
            throw new InputException(
                $"Two scenarios are named '{clash.Key}': {string.Join(" and ", owners)}. Rename one."
            );
        }
    }

    public IReadOnlyList<Scenario> All { get; }

    public static Scenario[] In(Assembly assembly) =>
        [
            .. assembly
                .GetTypes()
                .Where(type =>
                    type is { IsAbstract: false, ContainsGenericParameters: false }
                    && type.IsAssignableTo(typeof(Scenario))
                )
                .Select(Create),
        ];

    public ScenarioCatalogue With(IEnumerable<string> plugins) =>
        new(
            All.Concat(
                plugins.DistinctBy(path => path == "" ? path : Path.GetFullPath(path)).SelectMany(Plugin.Scenarios)
            )
        );

    public Scenario Find(string name) =>
        All.FirstOrDefault(scenario => scenario.Name == name)
        ?? throw new InputException(
            Names.Unknown(
                "scenario",
                name,
                All.Select(scenario => scenario.Name),
                "'angio list' shows them, and --plugin FILE.dll adds your own."
            )
        );

    /// <summary>The scenario that wrote a checkpoint. A checkpoint never has code loaded: only the plug-in that its folder's run.json names is tried.</summary>
    public Scenario FindFor(CheckpointHeader header, string folder, Action<string>? notice)
    {
        if (All.FirstOrDefault(scenario => scenario.Name == header.Scenario) is { } known)
        {
            return known;
        }

        if (RecordedRun.Read(folder)?.Plugin is { } plugin && Path.IsPathFullyQualified(plugin) && File.Exists(plugin))
        {
            notice?.Invoke($"Loading the run's plug-in, {plugin}.");
            return With([plugin]).Find(header.Scenario);
        }

        throw new InputException(
            header.Notes.TryGetValue(Run.PluginNote, out string? was)
                ? $"The run's scenario, '{header.Scenario}', came from the plug-in {was}, which was not found. Give its place with --plugin FILE.dll."
                : $"The run's scenario, '{header.Scenario}', is not known here. Resume with the program that began it, or give its assembly with --plugin FILE.dll."
        );
    }

    private static Scenario Create(Type type)
    {
        try
        {
            var scenario = (Scenario)Activator.CreateInstance(type, nonPublic: true)!;
            return scenario.AllPresets.Count > 0 ? scenario : throw new InvalidOperationException("It has no preset.");
        }
        catch (Exception error)
        {
            string cause =
                error is MissingMethodException && type.GetConstructor([]) is null
                    ? "It needs a constructor without parameters."
                    : error.GetBaseException().Message;
            throw new InvalidOperationException($"The scenario {type.Name} cannot be made. {cause}", error);
        }
    }
}
