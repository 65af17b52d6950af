using static Angio.Scenarios.HyperbolicChemotaxisSettings;

namespace Angio.Scenarios;

/// <summary>Endothelial cells, as a damped gas on a line, gather into bumps with vacuum between: the cross-sections of vessel cords.</summary>
[Scenario(
    "hyperbolic-chemotaxis",
    "Cells with inertia gather into bumps with vacuum between, in 1D",
    Source = "Twarogowska, PhD thesis, University of L'Aquila (2012), HAL tel-00804264, chapters 6 and 7",
    TimeUnit = TimeUnit.None
)]
public sealed class HyperbolicChemotaxis : Scenario<HyperbolicChemotaxisSettings>
{
    internal const double DefaultMass = 1 + 1 / Math.PI;

    private static readonly HyperbolicChemotaxisSettings ShortRange = new()
    {
        SignalDiffusion = 0.1,
        SignalProduction = 20,
        SignalDecay = 10,
    };

    /// <inheritdoc/>
    public override IEnumerable<Preset<HyperbolicChemotaxisSettings>> Presets =>
        [
            new("wall_bump", "The cells settle into the exact bump at the wall (Figs 7.2, 7.8).", new()),
            new(
                "perturbed_bump",
                "A bump that is too wide returns to the exact one (Figs 7.9, 7.10).",
                new()
                {
                    IcShape = Shape.Bump,
                    IcEdgeShift = 0.1,
                    IcMass = DefaultMass,
                }
            ),
            new(
                "centred_bump",
                "A triangle becomes a free-standing bump (Fig. 7.3).",
                ShortRange with
                {
                    Chi = 2,
                    Length = 2,
                    Cells = 200,
                    IcShape = Shape.Triangle,
                    IcCentre = 0.5,
                    IcMass = 2.6366,
                    TEnd = 30,
                }
            ),
            new(
                "length_sweep",
                "Vary length and chi: bumps form only on a long enough line (Fig. 7.13).",
                new()
                {
                    Length = 5,
                    Cells = 500,
                    Chi = 3,
                    IcMass = DefaultMass,
                    TEnd = 600,
                    RecordEvery = 1,
                }
            ),
            new(
                "gamma_sweep",
                "Vary gamma from 2 to 5: the bumps merge, then flatten (Fig. 7.14).",
                ShortRange with
                {
                    Chi = 10,
                    Length = 3,
                    Cells = 300,
                    IcBase = 1.5,
                    TEnd = 30,
                }
            ),
            new(
                "mass_sweep",
                "Vary ic_scale: with gamma 2 the bumps only get taller (Figs 7.15, 7.16).",
                ShortRange with
                {
                    Chi = 10,
                    Length = 3,
                    Cells = 300,
                    TEnd = 20,
                }
            ),
            new(
                "linear_pressure",
                "With gamma 1, a profile without vacuum above a critical mass (Figs 7.17, 7.18).",
                new()
                {
                    Gamma = 1,
                    PressureCoefficient = 100,
                    Chi = 1,
                    IcShape = Shape.WaveInBoth,
                    IcBase = 1135,
                    TEnd = 60,
                }
            ),
            new(
                "spikes",
                "With gamma 1, a row of narrow peaks (Figs 7.19, 7.20).",
                ShortRange with
                {
                    Gamma = 1,
                    Chi = 2,
                    Length = 3,
                    Cells = 600,
                    TEnd = 10,
                }
            ),
            new(
                "plateaus",
                "Volume filling without inertia (Fig. 7.21).",
                new()
                {
                    Model = Equations.Parabolic,
                    Gamma = 1,
                    PressureCoefficient = 1e-4,
                    Chi = 1,
                    RhoMax = 5,
                    Cells = 200,
                    IcShape = Shape.Noise,
                    TEnd = 100,
                }
            ),
            new(
                "coarsening",
                "Bumps from noise, to compare the models and schemes (Figs 7.23 to 7.25).",
                ShortRange with
                {
                    Chi = 20,
                    IcShape = Shape.Noise,
                    TEnd = 20,
                }
            ),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => HyperbolicChemotaxisChecks.For(this);

    /// <inheritdoc/>
    protected override void Compose(Model model, HyperbolicChemotaxisSettings settings) =>
        _ = new GatheringCells(model, settings);
}
