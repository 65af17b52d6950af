using static Angio.Scenarios.MechanochemicalNetworkSettings;

namespace Angio.Scenarios;

/// <summary>Endothelial cells pull on a viscoelastic gel and ride along with it. Strong traction turns a uniform layer into a network of cords.</summary>
[Scenario(
    "mechanochemical-network",
    "Cells that pull on a gel gather into a network of cords",
    Source = "Manoussaki, ESAIM: M2AN 37 (2003) 581-599",
    TimeUnit = TimeUnit.None
)]
public sealed class MechanochemicalNetwork : Scenario<MechanochemicalNetworkSettings>
{
    private static readonly MechanochemicalNetworkSettings Viscous = new()
    {
        Mu1 = 34.8,
        Mu2 = 12,
        TEnd = 100,
        RecordEvery = 1,
    };
    private static readonly MechanochemicalNetworkSettings Clusters = new()
    {
        Start = Seeding.Clusters,
        Chi0 = 0.25,
        SourceRadius = 0.1,
        Drag = 3840,
        TEnd = 30,
        RecordEvery = 1,
    };
    private static readonly MechanochemicalNetworkSettings Sprouting = Clusters with
    {
        Start = Seeding.Bands,
        TEnd = 36,
    };

    /// <inheritdoc/>
    public override IEnumerable<Preset<MechanochemicalNetworkSettings>> Presets =>
        [
            new("network", "A nearly uniform layer becomes a network (Fig. 4).", new()),
            new("viscous-high", "In a more viscous gel it takes longer (Fig. 5).", Viscous),
            new(
                "viscous-low",
                "With half the traction no network forms there (Fig. 5).",
                Viscous with
                {
                    Traction = 3,
                }
            ),
            new(
                "patch",
                "A slightly denser patch grows a rim (Fig. 1).",
                new()
                {
                    Start = Seeding.Patch,
                    Traction = 3,
                    Mu1 = 1.92,
                    Mu2 = 3.9,
                    Grid = 100,
                    TEnd = 10,
                }
            ),
            new("clusters", "Four clusters tighten and move to a source of attractant (Fig. 6).", Clusters),
            new("clusters-no-traction", "The same by chemotaxis alone.", Clusters with { Traction = 0 }),
            new("sprouting", "Two bands send narrow sprouts towards the source (Fig. 7).", Sprouting),
            new("sprouting-no-traction", "The same by chemotaxis alone.", Sprouting with { Traction = 0 }),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => MechanochemicalNetworkChecks.For(this);

    /// <inheritdoc/>
    protected override void Compose(Model model, MechanochemicalNetworkSettings settings) =>
        CellsOnGel.Compose(model, settings);
}
