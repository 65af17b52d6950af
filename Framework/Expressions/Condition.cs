namespace Angio;

/// <summary>A comparison of formulas, for <see cref="Expr.If"/>.</summary>
public sealed class Condition
{
    internal Condition(Expr test) => Test = test;

    internal Expr Test { get; }

    /// <summary>Where both hold.</summary>
    public static Condition operator &(Condition a, Condition b) => new(new Expr(Op.And, a.Test, b.Test));

    /// <summary>Where either holds.</summary>
    public static Condition operator |(Condition a, Condition b) => new(new Expr(Op.Or, a.Test, b.Test));

    /// <summary>Where it does not hold.</summary>
    public static Condition operator !(Condition a) => new(new Expr(Op.Not, a.Test));
}
