using static Angio.Expr;

namespace Angio.Agents;

/// <summary>
/// The force between two cells along the line of their centres, positive where it repels, and how cells yield to it.
/// The law is a formula, which Angio compiles into its vectorised neighbour loop. Cells at the same point repel along a random direction.
/// </summary>
public sealed record PairForce
{
    private readonly Func<CellPair, Expr> _law;

    private PairForce(Func<CellPair, Expr> law, Reach reach)
    {
        _law = law;
        Reach = reach;
    }

    /// <summary>How readily each cell yields: a formula of cells' values that multiplies its velocity. A cell with 0 stays where it is, and still pushes others. It is 1 by default.</summary>
    public Expr Mobility { get; init; } = 1;

    /// <summary>Whether cells at the very same point are pushed apart along a random direction, as they are by default. In PhysiCell they are not.</summary>
    public bool PartsCoincidentCells { get; init; } = true;

    /// <summary>Velocity is force over this; 1 by default.</summary>
    public double Viscosity
    {
        get;
        init => field = Require.Positive(value, nameof(Viscosity));
    } = 1;

    /// <summary>The greatest speed, in length per time; no limit by default.</summary>
    public double MaxSpeed
    {
        get;
        init => field = Require.Limit(value, nameof(MaxSpeed));
    } = double.PositiveInfinity;

    /// <summary>
    /// By default a step is cut into sub-steps that are stable, move no cell by more than a tenth of its radius, and each err by about a
    /// two-thousandth of it. <see cref="Stepping.Uncontrolled"/> takes one forward Euler step.
    /// </summary>
    public Stepping Stepping { get; init; }

    /// <summary>The longest move in a step; no limit by default.</summary>
    public double MaxDisplacement
    {
        get;
        init => field = Require.Limit(value, nameof(MaxDisplacement));
    } = double.PositiveInfinity;

    internal Reach Reach { get; }

    /// <summary>A law that acts up to <paramref name="reach"/> times the sum of the two radii.</summary>
    public static PairForce WithinReach(double reach, Func<CellPair, Expr> law) =>
        new(law, Reach.TimesContact(Require.Positive(reach)));

    /// <summary>A law that acts up to a fixed distance between centres.</summary>
    public static PairForce WithinDistance(double distance, Func<CellPair, Expr> law) =>
        new(law, Reach.Within(distance));

    /// <summary>
    /// repulsion (1 - d/R)^2 for d below R, less adhesion (1 - d/(reach R))^2 for d below reach R, where R is the sum of the radii.
    /// This is PhysiCell's law: Ghaffarizadeh et al., PLoS Comput. Biol. 14 (2018) e1005991.
    /// </summary>
    public static PairForce Quadratic(double repulsion, double adhesion, double reach = 1.25)
    {
        Require.Finite(repulsion);
        Require.Finite(adhesion);
        return QuadraticByCell(_ => repulsion, _ => adhesion, reach);
    }

    /// <summary>The same with strengths that depend on the two cells, as with <see cref="CellPair.ByType"/>.</summary>
    public static PairForce QuadraticByCell(
        Func<CellPair, Expr> repulsion,
        Func<CellPair, Expr> adhesion,
        double reach = 1.25
    ) => WithinReach(Math.Max(1, Require.Positive(reach)), pair =>
        {
            var apart = pair.Distance / pair.Contact;
            return repulsion(pair) * Pow(Max(1 - apart, 0), 2) - adhesion(pair) * Pow(Max(1 - apart / reach, 0), 2);
        });

    /// <summary>The force over the distance, and for controlled steps its stiffness.</summary>
    internal Expr[] Outputs(CellPair pair)
    {
        var force = Yielding(pair) * _law(pair);
        Expr Acting(Expr value) => If(pair.Distance > 0 & pair.Distance < Reach.Of(pair), value, 0);
        Expr[] stiffness = Stepping == Stepping.Controlled ? [Acting(Abs(force.FiniteSlope(pair.Distance)))] : [];
        return [Acting(force / pair.Distance), .. stiffness];
    }

    internal Expr Yielding(CellPair pair) => pair.Own(new CellFormula("A cell's mobility", Mobility, Least: 0));
}
