using Angio;
using Angio.Agents;
using Angio.Fields;

namespace MyModels;

[Scenario("climbers", "Cells crawl up a fixed ramp", TimeUnit = TimeUnit.None)]
public class Climbers : Scenario<Climbers.Settings>
{
    public record Settings
    {
        /// <summary>How strongly they prefer to go uphill.</summary>
        [Parameter(Min = 0, Max = 1)]
        public double Bias { get; init; } = 0.5;
    }

    protected override void Compose(Model model, Settings settings)
    {
        model.Space(new Grid(new Axis(0, 1, 20), new Axis(0, 1, 20))).Clock(step: 0.02, until: 1);
        var cue = model.Field("cue");
        model.Initially(() => cue.Fill((_, y, _) => y));
        var cells = model.Cells("cells", radius: 0.005, Placement.Anywhere(count: 500));
        cells.Crawl(
            "climbing",
            new()
            {
                Speed = 1,
                PersistenceTime = 0.02,
                Bias = settings.Bias,
                Taxis = [(cue, 1)],
            }
        );
        model.Measure("mean_x", () => cells.Mean(Coordinate.X));
        model.Measure("mean_y", () => cells.Mean(Coordinate.Y));
    }
}
