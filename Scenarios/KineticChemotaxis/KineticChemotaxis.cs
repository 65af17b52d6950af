using static Angio.Scenarios.KineticChemotaxisSettings;

namespace Angio.Scenarios;

/// <summary>Bacteria that run and tumble towards their own signal, resolved in position and velocity, and a self-attracting gas.</summary>
[Scenario(
    "kinetic-chemotaxis",
    "Run-and-tumble bacteria in position and velocity, down to point masses",
    Source = "Gosse and Vauchelet, J. Math. Anal. Appl. (2016), doi:10.1016/j.jmaa.2016.07.059",
    TimeUnit = TimeUnit.None
)]
public sealed class KineticChemotaxis : Scenario<KineticChemotaxisSettings>
{
    /// <inheritdoc/>
    public override IEnumerable<Preset<KineticChemotaxisSettings>> Presets =>
        [
            new("aggregate", "A cloud settles into a peak with no net flux.", new()),
            new(
                "two_peaks",
                "Two point masses approach, and merge at t = 3.45.",
                new()
                {
                    Epsilon = 1e-6,
                    HalfWidth = 1,
                    Cells = 400,
                    IcShape = Shape.TwoPeaks,
                    IcWidth = 0.02,
                    TEnd = 5,
                    RecordEvery = 0.1,
                }
            ),
            new(
                "frozen_gradient",
                "A fixed gradient gives an exponential profile.",
                new()
                {
                    FrozenGradient = 0.2,
                    Epsilon = 0.25,
                    HalfWidth = 1,
                    Cells = 20,
                    IcShape = Shape.Block,
                    IcWidth = 1,
                    Mass = 2,
                }
            ),
            new(
                "vpfp_sheet",
                "The gas settles into an isothermal sheet.",
                new()
                {
                    Model = Equations.Vpfp,
                    Epsilon = 0.5,
                    HalfWidth = 5,
                    Cells = 100,
                    HalfVelocities = 16,
                    IcWidth = 1,
                    Mass = 2,
                    TEnd = 30,
                }
            ),
            new(
                "vpfp_burgers",
                "A cold gas collapses at t = 2, as its field forms a shock.",
                new()
                {
                    Model = Equations.Vpfp,
                    Epsilon = 1e-6,
                    Kappa = 0.04,
                    VMax = 1.5,
                    HalfVelocities = 8,
                    Cells = 400,
                    IcShape = Shape.Block,
                    IcWidth = 1,
                    TEnd = 3,
                    RecordEvery = 0.1,
                }
            ),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => KineticChecks.For(this);

    /// <inheritdoc/>
    protected override void Compose(Model model, KineticChemotaxisSettings settings) =>
        _ = new KineticPopulation(model, settings);
}
