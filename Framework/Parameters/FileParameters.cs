using System.Collections.Immutable;

namespace Angio;

/// <summary>
/// Changes to numbers that a scenario reads from a file, by names that have a dot in them. Settings with a property of this type take such names
/// wherever they take a parameter's, and the scenario asks for each number through <see cref="Model.FileParameter"/>.
/// </summary>
public sealed record FileParameters
{
    /// <summary>No changes.</summary>
    public static FileParameters None { get; } = new();

    internal ImmutableSortedDictionary<string, double> Values { get; private init; } =
        ImmutableSortedDictionary.Create<string, double>(StringComparer.Ordinal);

    /// <summary>These and one more; with null, these without that one.</summary>
    public FileParameters With(string name, double? value) =>
        new()
        {
            Values = value is { } number ? Values.SetItem(name, Require.Finite(number, name)) : Values.Remove(name),
        };

    /// <summary>Whether both make the same changes.</summary>
    public bool Equals(FileParameters? other) => other is not null && Values.SequenceEqual(other.Values);

    /// <inheritdoc/>
    public override int GetHashCode() => Values.Count;
}
