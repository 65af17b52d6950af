using Angio;
using Angio.Agents;
using Angio.Fields;
using Angio.Scenarios;

namespace MyModels;

[Scenario("vascular-physicell", "A PhysiCell model, fed by vessels that sprout towards its hypoxic cells")]
public class VascularPhysiCell : Scenario<PhysiCellSettings>
{
    protected override void Compose(Model model, PhysiCellSettings settings)
    {
        new PhysiCell().Include(model, settings);
        var oxygen = model.Find<Field>("oxygen");
        var cells = model.Find<Cells<PhysiCellState>>("cells");
        var hypoxia = Hill.Falling(oxygen, half: 25, power: 8);
        var vegf = model.Field("vegf").Diffusing(200).Decaying(0.01).Reacting(cells.DensityOf(1000 * hypoxia));

        var vessels = model.Vessels("vessels");
        var parent = new VesselGeometry().Add(diameter: 12, new(-280, -260, 0), new(280, -260, 0));
        model.Initially(() => vessels.Add(parent.Cut(length: 10)));
        vessels.Sprout("sprouting", vegf, new() { Rate = 2e-4, TipDistance = 80 });
        vessels.Elongate("elongation", vegf, new() { Speed = 0.2, SplitLength = 10 });
        oxygen.Reacting(5 * vessels.WallDensity() * (38 - oxygen));
        model.Measure("sprouts", () => vessels.Sprouts);
    }
}
