namespace Angio.Scenarios;

/// <summary>Scattered endothelial cells, as a gas with inertia, accelerate up their own attractant and gather into a network.</summary>
[Scenario(
    "vasculogenesis-3d",
    "A gas of endothelial cells gathers into a network that percolates",
    Source = "Cavalli, Gamba, Naldi, Semplice, Valdembri and Serini, J. Comput. Phys. (2007), doi:10.1016/j.jcp.2007.03.030",
    TimeUnit = TimeUnit.Second
)]
public sealed class Vasculogenesis3d : Scenario<Vasculogenesis3dSettings>
{
    private static readonly Vasculogenesis3dSettings Pair = new()
    {
        Dimensions = 1,
        Spacing = 0.0025,
        TwoBumps = true,
        Saturation = false,
        Beta0 = 0,
        TEnd = 10000,
        RecordEvery = 100,
    };

    /// <inheritdoc/>
    public override IEnumerable<Preset<Vasculogenesis3dSettings>> Presets =>
        [
            new("network-small", "Strands form in a box of half a millimetre, on 50^3 voxels.", new() { Length = 0.5 }),
            new("network", "The paper's box of a millimetre, on 100^3 voxels (Figs 5 to 7).", new()),
            new("two-bumps", "Two cells on a line collide and merge (Figs 2, 3).", Pair),
            new("two-bumps-stiff", "The same with a stiffer pressure.", Pair with { BP = 1e-7, CP = 2 }),
            new(
                "percolation",
                "Vary density and length, with replicas: which networks span the box (Figs 8, 9).",
                new()
                {
                    Length = 0.5,
                    Precision = Precision.Single,
                    RecordEvery = 600,
                }
            ),
        ];

    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => [.. GasChecks.For(this), .. NetworkChecks.For(this)];

    /// <inheritdoc/>
    protected override void Compose(Model model, Vasculogenesis3dSettings settings) =>
        _ = new EndothelialGas(model, settings);
}
