namespace Angio.Scenarios;

/// <summary>Tumour cells starve and release VEGF; vessels sprout towards them and bring nutrient and two drugs.</summary>
[Scenario(
    "vascular-tumour",
    "3D tumour growth, angiogenesis and combination therapy",
    Source = "Duswald, Lima, Oden and Wohlmuth, Comput. Methods Appl. Mech. Eng. (2023), doi:10.1016/j.cma.2023.116566"
)]
public sealed class VascularTumour : Scenario<VascularTumourSettings>
{
    /// <inheritdoc/>
    public override IEnumerable<Preset<VascularTumourSettings>> Presets => VascularTumourPresets.All;

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => [.. PartChecks.All, .. GrowthChecks.For(this)];

    /// <inheritdoc/>
    protected override void Compose(Model model, VascularTumourSettings settings) =>
        _ = new TumourTissue(model, settings);
}
