using Angio;
using Angio.Agents;

namespace MyModels;

[Scenario("contact-inhibition", "Crowding stops division, so a colony grows at its rim")]
public partial class ContactInhibition : Scenario<ContactInhibition.Settings>
{
    public record Settings
    {
        /// <summary>The pressure at which cells enter their cycle half as fast.</summary>
        [Parameter(Above = 0)]
        public double HalfPressure { get; init; } = 0.5;
    }

    protected override void Compose(Model model, Settings settings)
    {
        var side = new Axis(-350, 350, 1);
        model.Space(new Grid(side, side), unit: "um").Clock(step: 6, until: Days(10)).RecordEvery(60);
        var cells = model.Cells("cells", radius: 8.4, Placement.Packed(spacing: 16, Region.Ball(60)));
        model.Mechanics("forces", PairForce.Quadratic(repulsion: 1, adhesion: 0.04), cells);

        var pressure = model.NeighboursIn("forces").Pressure("pressure");
        var entry = Hill.Falling(pressure, settings.HalfPressure, power: 8);
        cells.Live("phenotype", new Phenotype { Cycle = CellCycle.Live, CycleEntry = entry });

        cells.ColourBy("pressure");
        model.Measure("cells", () => cells.Count);
        model.Measure("mean_pressure", () => cells.Mean(pressure));
        model.Measure("cycling_share", () => cells.Mean(entry));
    }
}
