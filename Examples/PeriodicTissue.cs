using Angio;
using Angio.Agents;
using Angio.Fields;

namespace MyModels;

[Scenario("periodic-tissue", "A sheet of crawling cells without an edge, which gather on their own signal")]
public partial class PeriodicTissue : Scenario<PeriodicTissue.Settings>
{
    public record Settings
    {
        /// <summary>How fast the cells crawl.</summary>
        [Parameter("um/min", Min = 0)]
        public double Speed { get; init; } = 0.5;
    }

    protected override void Compose(Model model, Settings settings)
    {
        var side = new Axis(0, 600, 40) { IsPeriodic = true };
        model.Space(new Grid(side, side), unit: "um").Clock(step: 1, until: Days(1)).RecordEvery(10);
        var signal = model.Field("signal").Diffusing(50).Decaying(0.05);
        var cells = model.Cells("cells", radius: 8, Placement.Anywhere(count: 900));
        signal.Reacting(10 * cells.Density());

        cells.Crawl(
            "crawling",
            new()
            {
                Speed = settings.Speed,
                PersistenceTime = 10,
                Bias = 0.4,
                Taxis = [(signal, 1)],
            }
        );
        model.Mechanics("forces", PairForce.Quadratic(repulsion: 10, adhesion: 0.4), cells);

        var pressure = model.NeighboursIn("forces").Pressure("pressure");
        model.Measure("mean_pressure", () => cells.Mean(pressure));
        model.Measure("signal_max", signal.Max);
    }
}
