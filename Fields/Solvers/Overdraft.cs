using static Angio.Expr;

namespace Angio.Fields;

/// <summary>Finds where a solver has taken a field below zero although its equation cannot.</summary>
internal sealed class Overdraft(Field u)
{
    private readonly bool _transportKeepsSign = TransportKeepsSign(u);
    private readonly Func<double> _depth = Kernel.Largest(u.Owner, Min(u, 0));
    private readonly Func<double> _lossFromNothing = Kernel.Largest(u.Owner, LossFromNothing(u));
    private readonly Kernel _clear = new((u, Max(u, 0)));
    private bool _isBarred;

    /// <summary>Before a solve: notes whether the field can go negative from where it is.</summary>
    public void Look() => _isBarred = _transportKeepsSign && _depth() == 0 && _lossFromNothing() == 0;

    /// <summary>After it: how far the field is below zero without cause.</summary>
    public double Depth() => _isBarred ? _depth() : 0;

    public void Clear()
    {
        if (_isBarred)
        {
            _clear.Run();
        }
    }

    // A rate such as u log u has only a limit at zero.
    private static Expr LossFromNothing(Field u)
    {
        var rate = u.Reaction.With(u, 0);
        return rate.Constant is { } known ? (known < 0 ? known : 0) : If(rate < 0, 1, 0);
    }

    private static bool TransportKeepsSign(Field u)
    {
        int dimensions = u.Layout.Grid.Dimensions;
        var axes = Enumerable.Range(0, dimensions);
        return u.Walls[..(2 * dimensions)].ToArray().All(wall => wall.Value.With(u, 0).Constant >= 0)
            && axes.All(a => axes.All(b => a == b || Transport.Diffusivity(u, a, b).Constant == 0));
    }
}
