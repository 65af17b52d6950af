namespace Angio.Agents;

/// <summary>
/// The response s^n / (h^n + s^n) to a signal s, from 0 to 1: Hill, J. Physiol. 40 (1910) iv-vii. It is a half at s = h. A power of 1 is plain
/// saturation, 2 to 4 is usual for a switch, and no power overflows. A signal below zero counts as none.
/// </summary>
public static class Hill
{
    /// <summary>The response, in a rule.</summary>
    public static double Rising(double signal, double half, double power) =>
        1 / (1 + Math.Pow(Require.Positive(half) / Math.Max(signal, 0), Require.Positive(power)));

    /// <summary>One less the response, in a rule.</summary>
    public static double Falling(double signal, double half, double power) =>
        1 / (1 + Math.Pow(Math.Max(signal, 0) / Require.Positive(half), Require.Positive(power)));

    /// <summary>The response, in a formula.</summary>
    public static Expr Rising(Expr signal, double half, double power) =>
        Expr.If(signal <= 0, 0, 1 / (1 + Bounded(Require.Positive(half) / signal, power)));

    /// <summary>One less the response, in a formula.</summary>
    public static Expr Falling(Expr signal, double half, double power) =>
        Expr.If(signal <= 0, 1, 1 / (1 + Bounded(signal / Require.Positive(half), power)));

    // Within single precision, so that the derivative is a number too.
    internal static Expr Bounded(Expr ratio, double power) =>
        Expr.Pow(Expr.Min(Math.Pow(1e18, 1 / Require.Positive(power)), ratio), power);
}
