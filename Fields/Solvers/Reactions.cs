using static Angio.Expr;

namespace Angio.Fields;

/// <summary>
/// The exponential Euler step for du/dt = f(u): u + dt phi(dt J) f, with J the derivative of f by its own field and phi(z) = (exp(z) - 1) / z.
/// See Hochbruck and Ostermann, Acta Numerica 19 (2010) 209-286.
/// </summary>
internal static class Reactions
{
    // Below this, exp(z) - 1 would lose too many digits.
    private const double SeriesBelow = 0.1;

    public static Action<double> For(Field[] fields)
    {
        double step = 0;
        var dt = Varying(() => step);
        var kernel = new Kernel([.. fields.Select(field => (field, Advanced(field, dt)))]);
        return length =>
        {
            step = length;
            kernel.Run();
        };
    }

    /// <summary>The derivative of a rate by a field. A root has an infinite one at zero, where a plain Euler step is right, so that counts as none.</summary>
    public static Expr Slope(Expr rate, Field by)
    {
        var slope = rate.Derivative(by);
        return rate.IsAffineIn(by) ? slope : If(Abs(slope) < 1e30, slope, 0);
    }

    private static Expr Advanced(Field u, Expr dt)
    {
        var rate = u.Reaction;
        var slope = rate.Derivative(u);
        if (slope.Constant == 0)
        {
            return u + dt * rate;
        }

        if (!rate.IsAffineIn(u))
        {
            return u + dt * Phi(dt * Slope(rate, u), u.Layout) * rate;
        }

        // As a sum of two terms that are not negative, a field that is used up ends at zero, not at a rounding error below it.
        return u * Exp(dt * slope)
            + dt * Phi(dt * slope, u.Layout) * rate.Substitute(symbol => symbol == u ? 0 : symbol);
    }

    private static Expr Phi(Expr z, FieldLayout layout)
    {
        Expr series = 1;
        for (int term = layout.IsDouble ? 10 : 5; term >= 2; term--)
        {
            series = 1 + z / term * series;
        }

        return If(Abs(z) < SeriesBelow, series, (Exp(z) - 1) / z);
    }
}
