using static Angio.Expr;

namespace Angio.Agents;

/// <summary>One sentence of a rules file: in cells of a type, a signal increases or decreases a behaviour.</summary>
/// <param name="CellType">The type.</param>
/// <param name="Signal">What the cell senses.</param>
/// <param name="Increases">Whether more of it raises the behaviour.</param>
/// <param name="Behaviour">What changes.</param>
/// <param name="Saturation">The value that the behaviour approaches.</param>
/// <param name="HalfMax">The signal that takes it half of the way.</param>
/// <param name="Power">The Hill power.</param>
/// <param name="AppliesToDead">Whether it acts in dead cells too.</param>
public sealed record BehaviourRule(
    string CellType,
    string Signal,
    bool Increases,
    string Behaviour,
    double Saturation,
    double HalfMax,
    double Power,
    bool AppliesToDead
)
{
    /// <summary>Its file and line, for errors.</summary>
    public string Source { get; init; } = "";

    /// <summary>In the grammar's oldest versions, the base value that the rule expects.</summary>
    internal double? Base { get; init; }

    /// <summary>The rule in plain English.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"In {CellType}, {Signal} {(Increases ? "increases" : "decreases")} {Behaviour} towards {Saturation}, half of the way at {HalfMax}, with a Hill power of {Power}{(AppliesToDead ? ", in dead cells too" : "")}."
        );
}

/// <summary>
/// How one behaviour answers all its rules: Johnson et al., Cell 188 (2025) 4711-4733. With S the sum of (signal / half-max)^power, H = S / (1 + S)
/// is taken over the rules that increase it, and again over those that decrease it. Then U = base + (max - base) H_up, and the value is U + (min - U) H_down.
/// </summary>
public sealed class Response
{
    private const int MostMultiplications = 64;
    private readonly BehaviourRule[] _rules;
    private readonly double _base;
    private readonly double _max;
    private readonly double _min;

    /// <summary>The response to some rules of one type and behaviour.</summary>
    /// <param name="rules">One or more.</param>
    /// <param name="baseValue">The behaviour without any signal.</param>
    public Response(IEnumerable<BehaviourRule> rules, double baseValue)
    {
        _rules = [.. rules];
        _base = Require.Finite(baseValue);
        if (
            Array.Find(_rules, rule => Math.Abs((rule.Base ?? baseValue) - baseValue) > 1e-9 * Math.Abs(baseValue)) is
            { } other
        )
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"{other.Source}: the base value is {other.Base}, but the model gives {other.Behaviour} as {baseValue}. Make them the same."
                )
            );
        }

        double[] ups = [.. _rules.Where(rule => rule.Increases).Select(rule => rule.Saturation)];
        double[] downs = [.. _rules.Where(rule => !rule.Increases).Select(rule => rule.Saturation)];
        bool goesBothWays = ups.Length > 0 && downs.Length > 0;
        _max = ups.Length == 0 || goesBothWays ? ups.Append(baseValue).Max() : ups.Max();
        _min = downs.Length == 0 || goesBothWays ? downs.Append(baseValue).Min() : downs.Min();
        AppliesToDead = Array.Exists(_rules, rule => rule.AppliesToDead);
    }

    /// <summary>Whether any of its rules acts in dead cells.</summary>
    public bool AppliesToDead { get; }

    /// <summary>Whether a signal below zero is raised to a whole power as it is, as in PhysiCell. Otherwise it counts as none.</summary>
    public bool RaisesNegativeSignals { get; init; }

    /// <summary>The behaviour, from the signal of each rule in their order. No power overflows.</summary>
    /// <param name="signals">One for each rule.</param>
    /// <param name="isDead">Whether to pass over the rules that do not apply to dead cells.</param>
    public double At(ReadOnlySpan<double> signals, bool isDead = false)
    {
        double up = 0;
        double down = 0;
        for (int i = 0; i < _rules.Length; i++)
        {
            var rule = _rules[i];
            bool isNone = signals[i] <= 0 && !(RaisesNegativeSignals && double.IsInteger(rule.Power));
            double term = (isDead && !rule.AppliesToDead) || isNone ? 0 : Raised(signals[i] / rule.HalfMax, rule.Power);
            (rule.Increases ? ref up : ref down) += term;
        }

        double raised = _base + (_max - _base) / (1 + 1 / up);
        return raised + (_min - raised) / (1 + 1 / down);
    }

    internal Expr Of(Func<BehaviourRule, Expr> signal)
    {
        Expr Share(bool increases)
        {
            var sum = _rules
                .Where(rule => rule.Increases == increases)
                .Aggregate((Expr)0, (total, rule) =>
                    total + Hill.Bounded(Max(signal(rule), 0) / rule.HalfMax, rule.Power)
                );
            return sum / (1 + sum);
        }

        var raised = _base + (_max - _base) * Share(increases: true);
        return raised + (_min - raised) * Share(increases: false);
    }

    private static double Raised(double ratio, double power)
    {
        if (!double.IsInteger(power) || power > MostMultiplications)
        {
            return Math.Pow(ratio, power);
        }

        double product = 1;
        for (int left = (int)power; left > 0; left >>= 1, ratio *= ratio)
        {
            product *= (left & 1) == 1 ? ratio : 1;
        }

        return product;
    }
}
