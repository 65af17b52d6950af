using static Angio.Scenarios.ContractivityInvasionSettings;

namespace Angio.Scenarios;

/// <summary>Cancer cells either divide or migrate. The migrants' motility follows their bound integrins, after a delay.</summary>
[Scenario(
    "contractivity-invasion",
    "Go-or-grow invasion, with a motility that follows bound integrins after a delay",
    Source = "Kolbe, Lukacova-Medvid'ova, Sfakianakis and Wiebe, arXiv:1605.05060 (2016)",
    TimeUnit = TimeUnit.None
)]
public sealed class ContractivityInvasion : Scenario<ContractivityInvasionSettings>
{
    /// <inheritdoc/>
    public override IEnumerable<Preset<ContractivityInvasionSettings>> Presets =>
        [
            new(
                "front",
                "A ring of migrating cells with a steep outer edge leaves the core (Fig. 4). Vary tau for Fig. 5.",
                new()
            ),
            new(
                "smooth",
                "The convergence study (Tables 2 and 3).",
                new()
                {
                    Integrins = Experiment.Smooth,
                    LambdaEmt = 0.076,
                    Diffusion = 0.001,
                    Haptotaxis = 1,
                    DeltaV = 10,
                    Tau = 0.04,
                    Epsilon = 1.5,
                    Cells = 100,
                }
            ),
            new("no-delay", "The front without a delay (Fig. 6).", new() { Tau = 0 }),
            new("long-delay", "The front with a long one (Fig. 6).", new() { Tau = 31 }),
            new("fast-a", "Integrins ten times faster, without a delay (Fig. 7).", new() { Tau = 0, Chi = 1e-3 }),
            new(
                "fast-b",
                "A hundred times faster, with a delay that no longer matters (Fig. 7).",
                new() { Chi = 1e-4 }
            ),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => ContractivityInvasionChecks.For(this);

    /// <inheritdoc/>
    protected override void Compose(Model model, ContractivityInvasionSettings settings) =>
        GoOrGrow.Compose(model, settings);
}
