using Angio;
using Angio.Fields;
using Angio.Scenarios;

namespace MyModels;

[Scenario(
    "steered-cells",
    "The growth factor of a continuum scenario steers another's cells",
    TimeUnit = TimeUnit.None
)]
public class SteeredCells : Scenario<Climbers.Settings>
{
    protected override void Compose(Model model, Climbers.Settings settings)
    {
        var continuum = new TaxisDiffusionReaction();
        continuum.Include(model, continuum.Preset(), "tissue");
        new Climbers().Include(model, settings, "climbers", ("cue", model.Find<Field>("tissue.taf")));
    }
}
