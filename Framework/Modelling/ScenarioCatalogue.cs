using System.Reflection;

namespace Angio;

/// <summary>The scenarios of some assemblies, by name.</summary>
internal sealed class ScenarioCatalogue(params IEnumerable<Assembly> assemblies)
{
    public IReadOnlyList<Scenario> All { get; } =
    [
        .. assemblies.SelectMany(assembly => assembly.GetTypes())
            .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(Scenario)) && type.IsDefined(typeof(ScenarioAttribute)))
            .Select(type => (Scenario)Activator.CreateInstance(type, nonPublic: true)!)
            .OrderBy(scenario => scenario.Name, StringComparer.Ordinal),
    ];

    public Scenario Find(string name) => All.FirstOrDefault(scenario => scenario.Name == name)
        ?? throw new InputException(Names.Unknown("scenario", name, All.Select(scenario => scenario.Name), "'angio list' shows them."));
}
