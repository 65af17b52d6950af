using Angio;
using Angio.Agents;
using Angio.Fields;

namespace MyModels;

[Scenario("starving-ball", "A ball of cells outgrows its oxygen")]
public class StarvingBall : Scenario<StarvingBall.Settings>
{
    public enum State : byte
    {
        Growing,
        Starving,
    }

    public record Settings
    {
        /// <summary>How often a cell with enough oxygen divides.</summary>
        [Parameter("1/min", Min = 0)]
        public double DivisionRate { get; init; } = 5e-4;

        /// <summary>The oxygen below which a cell starves.</summary>
        [Parameter(Min = 0, Max = 1)]
        public double HypoxicBelow { get; init; } = 0.3;
    }

    protected override void Compose(Model model, Settings settings)
    {
        model.Space(Grid.Cube(halfWidth: 300, voxels: 30), unit: "um").Clock(step: 6, until: Days(5));

        var oxygen = model
            .Field("oxygen", initial: 1)
            .Diffusing(200, DiffusionScheme.Implicit)
            .WithWalls(Wall.Fixed(1));
        var cells = model
            .Cells<State>("tumour", radius: 8, Placement.Ball(count: 500, radius: 75))
            .Consuming(oxygen, rate: 150);

        cells.Rule("cycle", (ref cell, ref state) =>
        {
            state = cell.Sense(oxygen) < settings.HypoxicBelow ? State.Starving : State.Growing;
            cell.Radius = Math.Min(8, cell.Radius + 0.005 * cell.Dt);
            if (state == State.Growing && cell.Happens(settings.DivisionRate))
            {
                cell.Divide();
            }
        });
        model.Mechanics("forces", PairForce.Quadratic(repulsion: 2, adhesion: 0.08), cells);

        model.Measure("cells", () => cells.Count);
        model.Measure("starving", () => cells.CountWhere(state => state == State.Starving));
    }
}
