using static Angio.Expr;

namespace Angio.Agents;

/// <summary>Two cells, as a force law sees them.</summary>
public sealed class CellPair
{
    internal CellPair() => Contact = Radius + OtherRadius;

    /// <summary>The distance between their centres.</summary>
    public Expr Distance { get; } = new();

    /// <summary>The radius of the cell that the force acts on.</summary>
    public Expr Radius { get; } = new();

    /// <summary>The radius of the other cell.</summary>
    public Expr OtherRadius { get; } = new();

    /// <summary>The distance at which they touch: the sum of their radii.</summary>
    public Expr Contact { get; }
}

/// <summary>
/// The force between two cells along the line of their centres, positive where it repels, and how cells yield to it.
/// The law is a formula, which Angio compiles into its vectorised neighbour loop. Cells at the same point repel along a random direction.
/// </summary>
public sealed record PairForce
{
    private readonly Func<CellPair, Expr> _law;
    private readonly double _reach;
    private readonly double _cutoff;

    private PairForce(Func<CellPair, Expr> law, double reach, double cutoff) =>
        (_law, _reach, _cutoff) = (law, reach, cutoff);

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

    /// <summary>A law that acts up to <paramref name="reach"/> times the sum of the two radii.</summary>
    public static PairForce WithinReach(double reach, Func<CellPair, Expr> law) => new(law, Require.Positive(reach), 0);

    /// <summary>A law that acts up to a fixed distance between centres.</summary>
    public static PairForce WithinDistance(double distance, Func<CellPair, Expr> law) =>
        new(law, 0, Require.Positive(distance));

    /// <summary>
    /// repulsion (1 - d/R)^2 for d below R, less adhesion (1 - d/(reach R))^2 for d below reach R, where R is the sum of the radii.
    /// This is PhysiCell's law: Ghaffarizadeh et al., PLoS Comput. Biol. 14 (2018) e1005991.
    /// </summary>
    public static PairForce Quadratic(double repulsion, double adhesion, double reach = 1.25) =>
        WithinReach(Math.Max(1, Require.Positive(reach)), pair =>
        {
            var apart = pair.Distance / pair.Contact;
            return Require.Finite(repulsion) * Pow(Max(1 - apart, 0), 2)
                - Require.Finite(adhesion) * Pow(Max(1 - apart / reach, 0), 2);
        });

    /// <summary>The farthest that it acts, among cells up to this radius.</summary>
    internal double Range(double largestRadius) => _cutoff + _reach * 2 * largestRadius;

    /// <summary>The force over the distance, and for controlled steps its stiffness, from the inputs distance, radius and other radius.</summary>
    internal LaneProgram Compile()
    {
        var pair = new CellPair();
        var force = _law(pair);
        Expr Acting(Expr value) =>
            If(pair.Distance > 0, If(pair.Distance < _cutoff + _reach * pair.Contact, value, 0), 0);
        Expr[] stiffness = Stepping == Stepping.Controlled ? [Acting(Abs(force.FiniteSlope(pair.Distance)))] : [];
        var program = new LaneProgram(
            [Acting(force / pair.Distance), .. stiffness],
            pair.Distance,
            pair.Radius,
            pair.OtherRadius
        );
        return program.Inputs.Count == 3
            ? program
            : throw new InvalidOperationException(
                "A force law can use only its pair's distance and radii, and numbers."
            );
    }
}
