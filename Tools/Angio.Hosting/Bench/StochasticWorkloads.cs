using Angio.Agents;
using Angio.Fields;
using static Angio.Expr;

namespace Angio.Hosting;

/// <summary>The stochastic models that <c>angio bench</c> times. A Potts lattice and a table of events are sequential, and use one core each.</summary>
internal static class StochasticWorkloads
{
    public static IReadOnlyList<Workload> All { get; } =
    [
        Potts("potts-200x200", new Grid(new Axis(0, 200, 200), new Axis(0, 200, 200)), temperature: 1.5),
        Potts("potts-60x60x60", Grid.Cube(30, 60), temperature: 5),
        Gillespie("gillespie-1e2", side: 10),
        Gillespie("gillespie-1e4", side: 100),
        Gillespie("gillespie-1e6", side: 1000) with
        {
            ByDefault = false,
        },
        new("migration-1e6", Migration)
        {
            ManagedOnly = true,
            Work = ("moves", run => (double)run.Model.Step * run.Model.World.Count),
        },
    ];

    /// <summary>A confluent periodic tissue of cells five sites across, with a volume constraint and two kinds of contact.</summary>
    private static Workload Potts(string name, Grid grid, double temperature) => new(name, options => Simulation.Start(
                model =>
                {
                    var cells = model
                        .Space(grid)
                        .Clock(step: 1, until: 1)
                        .RecordEvery(1e9)
                        .PottsLattice<int>("cells", periodic: true);
                    var blocks = Enumerable
                        .Range(0, (int)grid.VoxelCount)
                        .Select(n => new Voxel(
                            n % grid.X.Voxels,
                            n / grid.X.Voxels % grid.Y.Voxels,
                            n / grid.X.Voxels / grid.Y.Voxels
                        ))
                        .GroupBy(site => (site.I / 5, site.J / 5, site.K / 5));
                    model.Initially(() => blocks.ToList().ForEach(block => cells.Add(block, cells.Count % 2)));
                    double volume = Math.Pow(5, grid.Dimensions);
                    cells.Sweep(
                        "potts",
                        new PottsEnergy<int>
                        {
                            Temperature = temperature,
                            Volume = _ => (volume, 1),
                            Contact = (in one, in other) => 1 + 0.2 * (one ^ other),
                        }
                    );
                },
                options
            )) { ManagedOnly = true, Work = ("attempts", run => (double)run.Model.Step * run.Model.Grid.VoxelCount) };

    /// <summary>Ten molecules a voxel hop about a square, decay and are made: about ten events a voxel in each step.</summary>
    private static Workload Gillespie(string name, int side) => new(name, options => Simulation.Start(
                model =>
                {
                    var axis = new Axis(0, side, side);
                    var count = model
                        .Space(new Grid(axis, axis))
                        .Clock(step: 0.25, until: 1)
                        .RecordEvery(1e9)
                        .Field("molecules", initial: 10);
                    var events = model
                        .LatticeEvents("events")
                        .Jump(count, rate: count)
                        .Event(0.1 * count, (count, -1))
                        .Event(1, (count, 1));
                    events.Sample();
                    model.Measure("events", () => events.Fired);
                },
                options
            )) { ManagedOnly = true, Work = ("events", run => run.Measure("events")) };

    /// <summary>The corrected scheme in the valleys of sde-migration.</summary>
    private static Simulation Migration(SimulationOptions options) =>
        Simulation.Start(
            model =>
            {
                var axis = new Axis(-12, 12, 1);
                var hills = 0.5 * (Pow(Sin(Coordinate.X), 2) + Pow(Cos(Coordinate.Y), 2));
                model
                    .Space(new Grid(axis, axis))
                    .Clock(step: 0.01, until: 1)
                    .RecordEvery(1e9)
                    .Cells("cells", radius: 0.01, Placement.Ball(1_000_000, radius: 10))
                    .Migrate(
                        "steps",
                        new Migration
                        {
                            Taxis = [(hills, -1)],
                            Diffusivity = new() { XX = hills, YY = hills },
                        }
                    );
            },
            options
        );
}
