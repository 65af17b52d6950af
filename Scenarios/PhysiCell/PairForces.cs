using Angio.Agents;
using static Angio.Expr;

namespace Angio.Scenarios;

/// <summary>PhysiCell's adhesion, repulsion, pressure and springs, as formulas of each cell's behaviours.</summary>
internal sealed class PairForces
{
    private const double UsualPressure = 0.027288820670331;
    private const double NoBin = -1e6;

    private readonly Project _project;
    private readonly ProjectTissue _tissue;
    private readonly double _widestReach;
    private readonly Expr _adhesionDistance;
    private readonly Expr _adhesionRadius;
    private readonly Expr[] _bins;
    private readonly Expr _type;

    // By the other's type; none if all affinities are 1.
    private readonly Expr[] _affinityRoots;

    public PairForces(Project project, ProjectTissue tissue)
    {
        _project = project;
        _tissue = tissue;
        var cells = tissue.Cells;
        var box = project.Box;
        _widestReach = Math.Max(1, tissue.Behaviours.Highest(Behaviour.AdhesionDistance));
        if (double.IsInfinity(_widestReach))
        {
            throw new InputException(
                "The relative maximum adhesion distance cannot be among own_behaviours, since the search for neighbours must know its limit."
            );
        }

        _adhesionDistance = Formula(Behaviour.AdhesionDistance);
        _adhesionRadius = _adhesionDistance * cells.ValueOf<Body>(body => body.Radius);
        _bins =
        [
            .. Enumerable
                .Range(0, project.Box.Dimensions)
                .Select(axis => cells.ValueOf<Body>(body => box.BinOf(body.Position)[axis])),
        ];
        _bins[0] += cells.Value((in state) => state.IsUnseen ? NoBin : 0);
        _type = tissue.Behaviours.Type;
        int types = project.Definitions.Length;
        bool areAllOne = project
            .Vocabulary.Layout.All(Behaviour.Affinity)
            .All(behaviour => IsTheSameInAll(behaviour) && project.Definitions[0].Values[behaviour] == 1);
        _affinityRoots = areAllOne
            ? []
            : [.. Enumerable.Range(0, types).Select(type => Sqrt(Formula(Behaviour.Affinity, type)))];
    }

    public Reach Reach => Reach.TimesContact(_widestReach);

    /// <summary>Adds the system that sums the forces, and gives the pressure.</summary>
    public CellValue AddTo(Model model)
    {
        var repulsion = Sqrt(Formula(Behaviour.Repulsion));
        var adhesion = Sqrt(Formula(Behaviour.Adhesion));
        var force = PairForce.WithinReach(_widestReach, pair =>
        {
            var pull =
                Both(pair, adhesion) * Affinity(pair) * Pow(Max(1 - pair.Distance / AdhesionDistance(pair), 0), 2);
            return If(AreInAdjacentBins(pair), Both(pair, repulsion) * Overlap(pair) - pull, 0);
        });
        _tissue.Cells.SumForces("forces", force with { PartsCoincidentCells = false });
        if (_project.HasSprings)
        {
            var elasticity = Sqrt(Formula(Behaviour.ElasticConstant));
            _tissue.Springs.Pull("forces", pair => -Both(pair, elasticity) * Affinity(pair) * pair.Distance);
        }

        return model
            .NeighboursIn("forces")
            .Sum("squeeze", pair => If(AreInAdjacentBins(pair), Overlap(pair) / UsualPressure, 0));
    }

    public Condition AreNeighbours(CellPair pair) => pair.Distance < AdhesionDistance(pair) & AreInAdjacentBins(pair);

    private static Expr Overlap(CellPair pair) => Pow(Max(1 - pair.Distance / pair.Contact, 0), 2);

    private static Expr Both(CellPair pair, Expr value) => pair.Own(value) * pair.Other(value);

    private bool IsTheSameInAll(int behaviour) =>
        _tissue.Behaviours.NumberOf(behaviour) is null
        && _project.Definitions.DistinctBy(type => type.Values[behaviour]).Count() == 1;

    private Expr Formula(Behaviour kind, int member = 0) => _tissue.Behaviours.Formula(kind, member);

    private Expr AdhesionDistance(CellPair pair) =>
        IsTheSameInAll(_project.Vocabulary.Layout[Behaviour.AdhesionDistance])
            ? _adhesionDistance * pair.Contact
            : pair.Own(_adhesionRadius) + pair.Other(_adhesionRadius);

    private Condition AreInAdjacentBins(CellPair pair) =>
        _bins.Select(bin => Abs(pair.Own(bin) - pair.Other(bin))).Aggregate(Max) < 1.5;

    private Expr Affinity(CellPair pair) =>
        _affinityRoots.Length == 0 ? 1 : OfType(pair.Other(_type), pair.Own) * OfType(pair.Own(_type), pair.Other);

    private Expr OfType(Expr type, Func<Expr, Expr> whose) =>
        Enumerable
            .Range(1, _affinityRoots.Length - 1)
            .Aggregate(whose(_affinityRoots[0]), (below, next) =>
                If(type < next - 0.5, below, whose(_affinityRoots[next]))
            );
}
