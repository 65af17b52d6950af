using static Angio.Scenarios.AngiogenesisWaveSettings;

namespace Angio.Scenarios;

/// <summary>A steep front of endothelial cells leaves a vessel and climbs a tumour's angiogenic factor, by two schemes that disagree on a coarse grid.</summary>
[Scenario(
    "angiogenesis-wave",
    "A front of endothelial cells travels from a vessel to a tumour, in one dimension",
    Source = "Twarogowska, PhD thesis, University of L'Aquila (2012), HAL tel-00804264, section 4.3.2, after Chaplain and Stuart (1993)",
    TimeUnit = TimeUnit.None
)]
public sealed class AngiogenesisWave : Scenario<AngiogenesisWaveSettings>
{
    /// <inheritdoc/>
    public override IEnumerable<Preset<AngiogenesisWaveSettings>> Presets =>
        [
            new(
                "fast_taf",
                "The factor diffuses fast, and the front regrows as it nears the tumour (Fig. 4.5).",
                new()
            ),
            new(
                "imex_step",
                "Vary cfl: a long step makes the front lag, and a short one makes it run ahead (Fig. 4.6).",
                new()
                {
                    Scheme = Discretisation.Imex,
                    Cfl = 0.5,
                    RecordEvery = 0.1,
                }
            ),
            new(
                "slow_taf",
                "Vary scheme and limiter: the factor barely diffuses (Figs. 4.7 and 4.8).",
                new() { TafDiffusion = 1e-3, EndTime = 0.5 }
            ),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => AngiogenesisWaveChecks.All;

    /// <inheritdoc/>
    protected override void Compose(Model model, AngiogenesisWaveSettings settings) =>
        _ = new EndothelialFront(model, settings);
}
