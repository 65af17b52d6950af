using static Angio.Scenarios.TaxisDiffusionReactionSettings;

namespace Angio.Scenarios;

/// <summary>A density of cells climbs the gradients of chemicals that it changes: four test models for the general taxis solver.</summary>
[Scenario(
    "taxis-diffusion-reaction",
    "Cell densities that climb chemical gradients: two models of angiogenesis, one of invasion and an exact test",
    Source = "Gerisch, dissertation, Martin-Luther-Universitaet Halle-Wittenberg (2001), chapter 2",
    TimeUnit = TimeUnit.None
)]
public sealed class TaxisDiffusionReaction : Scenario<TaxisDiffusionReactionSettings>
{
    private static readonly TaxisDiffusionReactionSettings Ring = new()
    {
        Model = Problem.Ring,
        Epsilon = 0,
        TEnd = 0.021,
        RecordEvery = 0.001,
    };

    private static readonly TaxisDiffusionReactionSettings AndersonChaplain = new()
    {
        Model = Problem.AndersonChaplain,
        Epsilon = 0.00035,
        Chi = 0.38,
        Rho = 0.34,
        Alpha = 0.6,
        Beta = 0.05,
        Gamma = 0.1,
        Eta = 0.1,
        TEnd = 10,
        RecordEvery = 0.2,
    };

    private static readonly TaxisDiffusionReactionSettings Invasion = new()
    {
        Model = Problem.Invasion,
        Rho = 0.005,
        Eta = 10,
        Alpha = 0.1,
        Beta = 0.5,
        TEnd = 15,
        RecordEvery = 0.2,
    };

    /// <inheritdoc/>
    public override IEnumerable<Preset<TaxisDiffusionReactionSettings>> Presets =>
        [
            new("chaplain-stuart", "Five sprouts thin out, regrow, merge and head for the tumour (Model 2).", new()),
            new(
                "chaplain-stuart-no-motility",
                "The same without random motion: the sprouts stay apart.",
                new() { Epsilon = 0, TEnd = 1.2 }
            ),
            new("ring-smooth", "A disc with a smooth edge gathers on a ring; the solution is known (Model 1).", Ring),
            new("ring-jump", "The same from a disc with a sharp edge.", Ring with { Kappa = 0 }),
            new("anderson-chaplain", "Three clusters merge on the midline and stall (Model 3).", AndersonChaplain),
            new(
                "anderson-chaplain-no-motility",
                "The same without random motion.",
                AndersonChaplain with
                {
                    Epsilon = 0,
                }
            ),
            new("invasion", "A ring of tumour cells moves out and breaks into clumps (Model 4).", Invasion),
            new("invasion-no-motility", "The same without random motion.", Invasion with { Epsilon = 0 }),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => TaxisDiffusionReactionChecks.For(this);

    /// <inheritdoc/>
    protected override void Compose(Model model, TaxisDiffusionReactionSettings settings) =>
        TaxisModels.Compose(model, settings);
}
