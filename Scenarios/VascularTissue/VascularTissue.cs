using static Angio.Scenarios.VascularTissueSettings;

namespace Angio.Scenarios;

/// <summary>Densities of normal cells, tumour cells, tips and vessels on a line, with oxygen and VEGF: the continuum form of a multiscale automaton.</summary>
[Scenario(
    "vascular-tissue",
    "Waves of normal and tumour tissue, with oxygen, VEGF and new vessels, in 1D",
    Source = "Joshi, Avitabile and Owen, Bull. Math. Biol. 80 (2018)"
)]
public sealed class VascularTissue : Scenario<VascularTissueSettings>
{
    /// <inheritdoc/>
    public override IEnumerable<Preset<VascularTissueSettings>> Presets =>
        [
            new("tumour-wave", "Vary mu: a tumour replaces normal tissue (Fig. 11).", new()),
            new(
                "normal-wave",
                "Vary mu: normal cells fill empty, vascular space (Fig. 8).",
                new() { Start = Layout.NormalWave, Mu = 10 }
            ),
            new(
                "pushed-wave",
                "Vary cap_tumour: a tumour with no room to grow still advances, by killing (Fig. 12).",
                new() { Mu = 1e5, CapTumour = 20000 }
            ),
            new(
                "tumour-invasion",
                "A small tumour invades without new vessels (Fig. 10).",
                new() { Start = Layout.TumourBlock }
            ),
            new(
                "well-mixed",
                "Vary initial_cells and initial_vessels: one compartment comes to rest (Figs 6, 7).",
                new()
                {
                    Start = Layout.Uniform,
                    InitialCells = 35000,
                    InitialVessels = 0.02,
                    Length = 1,
                    Dx = 1,
                    Dt = 5,
                    Days = 200,
                }
            ),
            new(
                "tissue-expansion",
                "Tissue around one vessel grows its own supply as it spreads (Figs 3 to 5).",
                new()
                {
                    Start = Layout.OneVessel,
                    InitialVessels = 47.12,
                    Dx = 0.01,
                    Dt = 5,
                }
            ),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => VascularTissueChecks.For(this);

    /// <inheritdoc/>
    protected override void Compose(Model model, VascularTissueSettings settings) =>
        _ = new TissueLine(model, settings);
}
