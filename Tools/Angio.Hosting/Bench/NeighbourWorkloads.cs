using Angio.Agents;

namespace Angio.Hosting;

/// <summary>
/// What cells that see, touch and differ cost, beside the plain force. Each takes one pass over the same million cells, which are packed so that
/// each touches twelve, are moved off their lattice a little, and then hardly move.
/// </summary>
internal static class NeighbourWorkloads
{
    private const double Radius = 8.4;
    private const double Spacing = 15;
    private const double HalfWidth = 668;

    private static readonly PairForce Plain = PairForce.Quadratic(repulsion: 10, adhesion: 0.4);

    public static IReadOnlyList<Workload> All { get; } =
    [
        Tissue("forces-1e6", (model, cells) => model.Mechanics("forces", Plain, cells)),
        Tissue("neighbour-sum-1e6", (model, cells) =>
            model.Neighbours(Reach.Contact, cells).Sum("sum", cells.Value(type => type))
        ),
        Tissue("forces-and-sum-1e6", (model, cells) =>
        {
            model.Mechanics("forces", Plain, cells);
            model.NeighboursIn("forces").Pressure("pressure");
        }),
        Tissue("forces-by-type-1e6", (model, cells) =>
            model.Mechanics("forces", ByType(cells.Value(type => type)), cells)
        ),
        Tissue("claims-1e6", (_, cells) => cells.Meet("swapping", cells, new(), Swap)),
        Tissue("all-pairs-1e6", (_, cells) =>
            cells.Meet("swapping", cells, new() { IsMutual = true, PerActor = double.PositiveInfinity }, Swap)
        ),
        Tissue(
            "forces-periodic-1e6",
            (model, cells) => model.Mechanics("forces", Plain, cells),
            Grid.Cube(HalfWidth, 1).Periodic()
        ),
        Tissue(
            "forces-in-ball-1e6",
            (model, cells) => model.Confine(Region.Ball(829)).Mechanics("forces", Plain, cells),
            Grid.Cube(830, 40)
        ),
    ];

    private static PairForce ByType(Expr type)
    {
        double[,] adhesion =
        {
            { 0.4, 0.2 },
            { 0.2, 0.6 },
        };
        return PairForce.QuadraticByCell(_ => 10, pair => pair.ByType(type, adhesion));
    }

    private static void Swap(ref Cell actor, ref int own, ref Cell target, ref int other) =>
        (own, other) = (other, own);

    private static Workload Tissue(string name, Action<Model, Cells<int>> add, Grid? grid = null) =>
        new(name, options =>
            Simulation.Start(model => add(model, Packed(model, grid ?? Grid.Cube(HalfWidth + Radius - 1, 1))), options)
        )
        {
            ManagedOnly = true,
        };

    private static Cells<int> Packed(Model model, Grid grid)
    {
        model.Space(grid).Clock(step: 0.01, until: 1).RecordEvery(1e9);
        var cells = model.Cells<int>("cells", Radius, Placement.Packed(Spacing));
        return cells.Initially(
            (ref cell, ref type) =>
            {
                type = cell.Random.Integer(2);
                cell.Move(0.8f * cell.Random.Direction());
            }
        );
    }
}
