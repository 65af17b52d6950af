using static Angio.Expr;

namespace Angio.Fields;

/// <summary>
/// Keeps <see cref="Splitting"/> right where a fast sink and diffusion balance, as oxygen does in a tissue. Taken in turn over a long step, the sink
/// could take only what a voxel holds, and diffusion would then fill it up again. So a step in which the two undo each other is repeated in parts
/// that are short for the sink, or if that would take too many, by backward Euler, which solves both at once.
/// </summary>
internal sealed class SplittingControl
{
    // The sink's rate times a part of the step. What it takes is then short by half of this share.
    private const double GentleStep = 0.05;
    private const int MostParts = 64;
    private const int ImplicitParts = 4;

    // Diffusion balances a reaction where it undoes more of it than this share of the field's size.
    private const double ShareOfField = 1e-3;

    private readonly Field[] _fields;
    private readonly Kernel _keepStart;
    private readonly Kernel _keepMiddle;
    private readonly Kernel _restore;
    private readonly List<Func<double>> _balancedRates;
    private Action<Tick>? _implicit;

    private SplittingControl(Field[] fields, Field[] watched)
    {
        var owner = fields[0].Owner;
        var starts = fields.ToDictionary(u => u, u => owner.Temporary($"{u.Name} (before)", u.Layout));
        var middles = watched.ToDictionary(u => u, u => owner.Temporary($"{u.Name} (between)", u.Layout));
        _fields = fields;
        _keepStart = new Kernel([.. fields.Select(u => (starts[u], (Expr)u))]);
        _keepMiddle = new Kernel([.. watched.Select(u => (middles[u], (Expr)u))]);
        _restore = new Kernel([.. fields.Select(u => (u, (Expr)starts[u]))]);
        _balancedRates = [.. watched.Select(u => BalancedRate(u, starts[u], middles[u]))];
    }

    /// <summary>Null where no field both diffuses and has a sink that could vary, or be supplied.</summary>
    public static SplittingControl? For(Field[] fields)
    {
        var watched = Array.FindAll(fields, u => u.Diffusivity > 0 && SinkOf(u).Constant is not 0);
        return watched.Length > 0 ? new SplittingControl(fields, watched) : null;
    }

    /// <param name="tick">The step.</param>
    /// <param name="split">Covers the step in a number of parts, and calls any action between the two stages of each.</param>
    public void Cover(Tick tick, Action<Tick, int, Action?> split)
    {
        _keepStart.Run();
        split(tick, 1, _keepMiddle.Run);
        double needed = Math.Ceiling(_balancedRates.Max(static rate => rate()) * tick.Dt / GentleStep);
        if (!(needed > 1))
        {
            return;
        }

        _restore.Run();
        if (needed <= MostParts)
        {
            split(tick, (int)needed, null);
            return;
        }

        _implicit ??= new BackwardEuler().Prepare(_fields);
        for (int part = 0; part < ImplicitParts; part++)
        {
            var piece = new Tick(tick.Step, tick.Time + part * tick.Dt / ImplicitParts, tick.Dt / ImplicitParts);
            _fields[0].Owner.Now = piece.Time;
            _implicit(piece);
        }
    }

    private static Expr SinkOf(Field u) => -u.Reaction.FiniteSlope(u);

    /// <summary>A function for the fastest sink among the voxels in which the two stages of a step have undone each other.</summary>
    private static Func<double> BalancedRate(Field u, Field start, Field middle)
    {
        double size = 0;
        var first = middle - start;
        var second = u - middle;
        var undone = Max(Min(first, -second), Min(-first, second));
        var isBalanced = undone > ShareOfField * Varying(() => size);
        var fastest = Kernel.Largest(u.Owner, If(isBalanced, Max(SinkOf(u), 0), 0));
        return () =>
        {
            size = u.Backend.Largest(u);
            return fastest();
        };
    }
}
