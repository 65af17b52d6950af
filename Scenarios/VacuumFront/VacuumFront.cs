using static Angio.Scenarios.VacuumFrontSettings;

namespace Angio.Scenarios;

/// <summary>A crowded population spreads into empty space under its own pressure. Its edge may wait before it moves.</summary>
[Scenario(
    "vacuum-front",
    "A crowd spreads into empty space, after a waiting time",
    Source = "Twarogowska, PhD thesis, University of L'Aquila (2012), HAL tel-00804264, section 4.3.1 and chapter 5",
    TimeUnit = TimeUnit.None
)]
public sealed class VacuumFront : Scenario<VacuumFrontSettings>
{
    /// <inheritdoc/>
    public override IEnumerable<Preset<VacuumFrontSettings>> Presets =>
        [
            new("waiting_time", "Vary gamma and model: the edge waits, then moves (Table 5.3).", new()),
            new(
                "barenblatt",
                "The self-similar solution from its time 1 to 50 (Table 4.1).",
                new()
                {
                    Model = Equations.PmeExplicit,
                    Profile = Shape.Barenblatt,
                    Length = 15,
                    Spacing = 0.1,
                    Dt = 0.05,
                    TEnd = 49,
                    RecordEvery = 1,
                }
            ),
            new(
                "flat_edge",
                "Vary gamma with the profile fixed: the wait lengthens (Table 5.4).",
                new() { Gamma = 3, ProfilePower = 2 }
            ),
            new(
                "far_mass",
                "Vary block_width: mass far from the edge changes only the wait with inertia (Fig. 5.5).",
                new() { Profile = Shape.FarMass }
            ),
            new(
                "smooth_edge",
                "An edge that is flatter than a parabola (Table 5.2b).",
                new() { Profile = Shape.SmoothEdge }
            ),
            new(
                "edge_exponent",
                "Vary edge_power: every edge takes the same shape in the end (Fig. 5.11).",
                new()
                {
                    Profile = Shape.Ramp,
                    SupportCells = 100,
                    Length = 8,
                    TEnd = 20,
                    RecordEvery = 0.1,
                }
            ),
            new(
                "long_time",
                "With friction, the gas tends to Barenblatt's solution (Fig. 5.4).",
                new()
                {
                    Length = 15,
                    Spacing = 0.01,
                    TEnd = 200,
                    RecordEvery = 1,
                }
            ),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => VacuumFrontChecks.For(this);

    /// <inheritdoc/>
    protected override void Compose(Model model, VacuumFrontSettings settings) =>
        _ = new SpreadingCrowd(model, settings);
}
