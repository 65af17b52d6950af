namespace Angio.Scenarios;

/// <summary>Endothelial cells migrate from a vessel to a tumour, as a density and as sprouts, while a drug that is cleared in seconds blocks their division.</summary>
[Scenario(
    "capillary-continuum",
    "Angiogenesis as a density and as sprouts, under a bolus or an infusion of endostatin",
    Source = "Tee and DiStefano, J. Cancer Res. Clin. Oncol. 130 (2004)",
    TimeUnit = TimeUnit.Day
)]
public sealed class CapillaryContinuum : Scenario<CapillaryContinuumSettings>
{
    private static readonly CapillaryContinuumSettings Migrating = new() { BetaR = 0, BetaD = 0 };

    /// <inheritdoc/>
    public override IEnumerable<Preset<CapillaryContinuumSettings>> Presets =>
        [
            new(
                "proliferation",
                "Untreated cells dwindle, regrow and reach the tumour (Fig. 4), with three independent networks.",
                new() { Networks = 3 }
            ),
            new(
                "chemotaxis-only",
                "Three clusters reach the tumour in six days (Fig. 1).",
                Migrating with
                {
                    BetaH = 0,
                    Days = 6,
                }
            ),
            new("haptotaxis", "Fibronectin slows them, and they merge into a band.", Migrating),
            new(
                "circular-tumour",
                "They merge on the midline, and stall (Figs 2 and 3).",
                Migrating with
                {
                    Tumour = TumourShape.Circle,
                }
            ),
            new(
                "bolus",
                "A tenfold daily bolus changes almost nothing (Figs 5 and 6).",
                new() { Dosing = DrugDelivery.Bolus, Dose = 200 }
            ),
            new("infusion", "An infusion stops the sprouts (Fig. 7).", new() { Dosing = DrugDelivery.Infusion }),
            new(
                "infusion-fast-clearance",
                "It still does at nearly twice the clearance (Fig. 8).",
                new() { Dosing = DrugDelivery.Infusion, Clearance = 1e-4 }
            ),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => new CapillaryChecks(this).All;

    /// <inheritdoc/>
    protected override void Compose(Model model, CapillaryContinuumSettings settings) =>
        _ = new CapillaryBed(model, settings);
}
