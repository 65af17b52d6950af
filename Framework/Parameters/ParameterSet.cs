using System.Reflection;

namespace Angio;

/// <summary>The parameters of one settings type.</summary>
internal sealed class ParameterSet(Type settingsType, string scenario)
{
    private static readonly MethodInfo Clone = typeof(object).GetMethod(
        nameof(MemberwiseClone),
        BindingFlags.Instance | BindingFlags.NonPublic
    )!;

    /// <summary>In the order of declaration, a base type's first.</summary>
    public IReadOnlyList<Parameter> All { get; } =
    [
        .. settingsType
            .GetProperties(BindingFlags.Instance | BindingFlags.Public)
            .Where(property => property.SetMethod?.IsPublic == true && property.PropertyType != typeof(FileParameters))
            .OrderBy(property => Depth(property.DeclaringType))
            .ThenBy(property => property.MetadataToken)
            .Select(property => new Parameter(property)),
    ];

    /// <summary>Where the settings keep changes to the numbers of files, if they do.</summary>
    public PropertyInfo? OfFiles { get; } =
        Array.Find(settingsType.GetProperties(), property => property.PropertyType == typeof(FileParameters));

    public IEnumerable<Parameter> Of(object settings) =>
        OfFiles?.GetValue(settings) is FileParameters changes ? All.Concat(changes.Values.Keys.Select(Find)) : All;

    public Parameter Find(string name) =>
        All.FirstOrDefault(parameter => parameter.Name == name)
        ?? (OfFiles is not null && name.Contains('.') ? new Parameter(OfFiles, name) : null)
        ?? throw new InputException(
            Names.Unknown("parameter", name, All.Select(p => p.Name), $"'angio describe {scenario}' lists them.")
        );

    /// <summary>A copy of the settings with these values, given as text.</summary>
    public object With(object settings, IEnumerable<KeyValuePair<string, string>> values)
    {
        object copy = Clone.Invoke(settings, null)!;
        foreach (var (name, text) in values)
        {
            var parameter = Find(name);
            parameter.SetIn(copy, parameter.Parse(text));
        }

        return copy;
    }

    public OrderedDictionary<string, string> Format(object settings) =>
        new(
            Of(settings)
                .Select(parameter => KeyValuePair.Create(parameter.Name, Parameter.Format(parameter.ValueIn(settings))))
        );

    /// <summary>Refuses a change that a simulation already under way would silently ignore.</summary>
    public void CheckFork(object before, object after)
    {
        if (All.FirstOrDefault(p => p.Declared.Initial && !Equals(p.ValueIn(before), p.ValueIn(after))) is { } changed)
        {
            throw new InputException(
                $"A fork cannot change '{changed.Name}', which shapes the initial state. Start a new run instead."
            );
        }
    }

    private static int Depth(Type? type) => type is null ? 0 : 1 + Depth(type.BaseType);
}
