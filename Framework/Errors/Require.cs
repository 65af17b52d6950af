using System.Runtime.CompilerServices;

namespace Angio;

/// <summary>Range checks for the numbers that a scenario hands to a block. Unlike the runtime's own, they refuse NaN.</summary>
internal static class Require
{
    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value > 0 && double.IsFinite(value) ? value : throw Refusal(name, value, "positive");

    /// <summary>Positive, or infinite for "no limit".</summary>
    public static double Limit(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value > 0 ? value : throw Refusal(name, value, "positive");

    public static double NotNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= 0 && double.IsFinite(value) ? value : throw Refusal(name, value, "zero or more");

    public static double Finite(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        double.IsFinite(value) ? value : throw Refusal(name, value, "a finite number");

    private static InputException Refusal(string name, double value, string wanted) =>
        new(FormattableString.Invariant($"{name} must be {wanted}, but is {value}."));
}
