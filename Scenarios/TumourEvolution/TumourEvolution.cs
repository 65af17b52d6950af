namespace Angio.Scenarios;

/// <summary>A crowded sheet of cells, fed by vessels that open and close at random, in which ten heritable traits evolve.</summary>
[Scenario(
    "tumour-evolution",
    "Evolution of metabolism in a cellular Potts tissue with an erratic blood supply",
    Source = "Szabo and Merks, PLoS Comput. Biol. 13 (2017) e1005635"
)]
public sealed class TumourEvolution : Scenario<TumourEvolutionSettings>
{
    /// <inheritdoc/>
    public override IEnumerable<Preset<TumourEvolutionSettings>> Presets =>
        [
            new(
                "evolving-tile",
                "One vessel's tile, until oxygen and then glucose have run out.",
                new() { Tiles = 1, Minutes = 12000 }
            ),
            new("evolving", "All ten traits mutate (Figs 3-5 and 7).", new()),
            new("healthy", "No mutation (Fig. 2).", new() { MutationRate = 0 }),
            new("growth-signal-only", "Only the growth signal mutates (S1 Fig).", new() { GrowthSignalOnly = true }),
            new(
                "single-mutant",
                "Only one cell, beside a vessel, and its offspring mutate (Fig. 3a, b).",
                new() { Mutants = MutantFounders.OneNear }
            ),
            new(
                "tortuous",
                "Vessels stay open or blocked for about 100 minutes (Fig. 6a).",
                new() { SwitchProbability = 0.01 }
            ),
            new(
                "worsening",
                "The supply grows ever more erratic (Fig. 6c).",
                new() { Switching = VesselSwitching.Worsening }
            ),
            new(
                "density-feedback",
                "The supply grows erratic as the tissue thins (Fig. 6d).",
                new() { Switching = VesselSwitching.DensityFeedback }
            ),
            new(
                "aggressive",
                "The end point of selection: the greatest growth signal, and no mutation.",
                new() { GrowthSignal = 2500, MutationRate = 0 }
            ),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => new EvolutionChecks(this).All;

    /// <inheritdoc/>
    protected override void Compose(Model model, TumourEvolutionSettings settings) =>
        _ = new EvolvingTissue(model, settings);
}
