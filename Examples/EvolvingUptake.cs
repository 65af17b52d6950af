using Angio;
using Angio.Agents;
using Angio.Fields;

namespace MyModels;

[Scenario("evolving-uptake", "Cells compete for food, and their rate of uptake evolves")]
public partial class EvolvingUptake : Scenario<EvolvingUptake.Settings>
{
    public record Settings
    {
        /// <summary>The rate at which fresh medium replaces old, and washes cells out.</summary>
        [Parameter("1/min", Min = 0)]
        public double Dilution { get; init; } = 1e-3;
    }

    protected override void Compose(Model model, Settings settings)
    {
        var side = new Axis(0, 600, 30);
        model.Space(new Grid(side, side) { Thickness = 20 }, unit: "um").Clock(step: 2, until: Days(16));
        var food = model.Field("food", initial: 1).Diffusing(100, DiffusionScheme.Implicit);
        food.Reacting(settings.Dilution * (1 - food));
        var cells = model.Cells<Trait>("cells", radius: 6, Placement.Anywhere(count: 100));
        cells.Initially((ref _, ref trait) => trait.Uptake = 20).RecordLineage();
        cells.ColourBy("uptake");
        var eaten = cells.Exchange("eaten", food, new() { Uptake = cells.Value(trait => trait.Uptake) });
        cells.Rule("life", (ref cell, ref trait) =>
        {
            cell.Volume = 200 + cell[eaten] / 8;
            if (cell.Happens(settings.Dilution))
            {
                cell.Remove();
            }
            else if (cell[eaten] >= 8000)
            {
                cell.DivideInto(new Trait(Math.Min(trait.Uptake * Math.Exp(cell.Random.Normal(0, 0.1)), 80)));
            }
        });
        model.Mechanics("forces", PairForce.Quadratic(repulsion: 0.5, adhesion: 0), cells);
        model.Measure("mean_uptake", () => cells.Mean(trait => trait.Uptake), "um^3/min");
        model.Measure("mean_food", food.Mean);
    }

    public record struct Trait(double Uptake);
}
