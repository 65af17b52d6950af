using System.Text.Json;

namespace Angio;

/// <summary>Spells names as users see them, and helps with misspelt ones.</summary>
internal static class Names
{
    private const int MostListed = 12;

    public static string OfType(Type type) =>
        type.IsGenericType
            ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GenericTypeArguments.Select(OfType))}>"
            : type.Name;

    public static string SnakeCase(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);

    /// <summary>"Unknown preset 'quik'. Did you mean 'quick'?"</summary>
    public static string Unknown(string kind, string given, IEnumerable<string> known, string whereToLook = "")
    {
        var names = known.ToList();
        string typed = given.ToLowerInvariant();
        string? closest = typed.Length > 100 ? null : names.MinBy(name => EditDistance(typed, name));
        string help =
            closest is not null && EditDistance(typed, closest) <= Math.Max(2, typed.Length / 3)
                ? $"Did you mean '{closest}'?"
            : names.Count is > 0 and <= MostListed ? $"Choose from: {string.Join(", ", names)}."
            : whereToLook;
        return $"Unknown {kind} '{given}'. {help}".TrimEnd();
    }

    private static int EditDistance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                int substituted = diagonal + (a[i - 1] == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(substituted, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
