using static Angio.Scenarios.ReinforcedWalkSettings;

namespace Angio.Scenarios;

/// <summary>Walkers on a disc lay down an immobile trail and climb its gradient. They even out, freeze, or break down.</summary>
[Scenario(
    "reinforced-walk",
    "Walkers follow their own trail on a disc, by the method of characteristics",
    Source = "Munoz and Tello, Appl. Math. Comput. 256 (2015) 415-424",
    TimeUnit = TimeUnit.None
)]
public sealed class ReinforcedWalk : Scenario<ReinforcedWalkSettings>
{
    /// <inheritdoc/>
    public override IEnumerable<Preset<ReinforcedWalkSettings>> Presets =>
        [
            new("stable", "Walkers and trail flatten to the starting mean (Fig. 1).", new()),
            new("neutral", "They freeze in an uneven state (Fig. 3).", new() { DecayLaw = Decay.Shifted, TEnd = 50 }),
            new(
                "breakdown",
                "The trail falls onto the pole at -1 near t = 1.27 (Fig. 4).",
                new()
                {
                    DecayLaw = Decay.Exponential,
                    TEnd = 2,
                    RecordEvery = 0.01,
                }
            ),
            new(
                "short-time",
                "The first tenth of a unit of time (Tables 1, 2).",
                new() { TEnd = 0.1, RecordEvery = 0.01 }
            ),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => ReinforcedWalkChecks.For(this);

    /// <inheritdoc/>
    protected override void Compose(Model model, ReinforcedWalkSettings settings) =>
        _ = new WalkersOnDisc(model, settings);
}
