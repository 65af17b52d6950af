using Angio.Fields;
using static Angio.Scenarios.HyperbolicChemotaxisSettings;

namespace Angio.Scenarios;

/// <summary>Checks of <see cref="HyperbolicChemotaxis"/>. Every run also has to keep its mass and stay non-negative.</summary>
internal static class HyperbolicChemotaxisChecks
{
    public static IEnumerable<Check> For(HyperbolicChemotaxis scenario) =>
        [
            new("2 rest state", RestState),
            new("3 wall bump", ExactBump),
            new("4 well-balancing", OtherSchemes),
            new("5 growth rate", GrowthRate),
            new("6 pressure exponent", check => PressureExponent(check, scenario.Preset("gamma_sweep"))),
            new("7 mass", check => Mass(check, scenario.Preset("mass_sweep"))),
            new("8 threshold for gamma 1", check => Threshold(check, scenario.Preset("linear_pressure"))),
            new("9 centred bump", check => CentredBump(check, scenario.Preset("centred_bump"))),
            new("10 relaxation scheme", RelaxationScheme),
        ];

    private static Simulation Run(
        CheckContext check,
        string name,
        HyperbolicChemotaxisSettings settings,
        out GatheringCells cells,
        Action<GatheringCells>? initially = null
    )
    {
        var run = Isolated.Start(check.Options, model => new GatheringCells(model, settings), out cells, initially);
        run.Run();
        check.ExpectMassKept(name, run.Series);
        check.ExpectNotNegative(name, run.Series["density_min"]);
        return run;
    }

    private static double Unevenness(Field density) => (density.Max() - density.Min()) / density.Mean();

    private static double FromExactBump(GatheringCells cells)
    {
        var bump = WallBump.Of(new(), HyperbolicChemotaxis.DefaultMass);
        return cells.Density.L1Distance((x, _, _) => bump.Density(x));
    }

    private static void RestState(CheckContext check)
    {
        static double Signal(double x, double y, double z) => 0.1 * Math.Cos(2 * Math.PI * x);
        static double Density(double x, double y, double z) => Math.Max(0, 1 + 25 * Signal(x, y, z));
        foreach (var (name, mode) in new[] { ("implicit", Damping.Implicit), ("reconstructed", Damping.Reconstructed) })
        {
            using var run = Run(
                check,
                name,
                new()
                {
                    SignalDiffusion = 0,
                    SignalProduction = 0,
                    SignalDecay = 0,
                    FrictionMode = mode,
                    TEnd = 1,
                },
                out var cells,
                start =>
                {
                    start.Signal.Fill(Signal);
                    start.Density.Fill(Density);
                }
            );
            double change = cells
                .Density.ToArray()
                .Select((rho, i) => Math.Abs(rho - Density(run.Model.Grid.X.Centre(i), 0, 0)))
                .Max();
            check.Expect($"{name}, change of density", change, 0, 1e-12, Origin.Analytic);
            check.Expect($"{name}, largest momentum", run.Measure("momentum_max"), 0, 1e-12, Origin.Analytic);
        }
    }

    private static void ExactBump(CheckContext check)
    {
        check.Expect("edge", WallBump.Of(new(), HyperbolicChemotaxis.DefaultMass).Edge, 0.3943, 1e-4, Origin.Paper);
        (string, HyperbolicChemotaxisSettings)[] cases =
        [
            ("hyperbolic", new()),
            ("parabolic", new() { Model = Equations.Parabolic, TEnd = 2 }),
            (
                "perturbed",
                new()
                {
                    IcShape = Shape.Bump,
                    IcEdgeShift = 0.1,
                    IcMass = HyperbolicChemotaxis.DefaultMass,
                }
            ),
        ];
        foreach (var (name, settings) in cases)
        {
            using var run = Run(check, name, settings, out var cells);
            check.Expect($"{name}, peak", cells.Density.Max(), 5.403, 0.005, Origin.Analytic);
            check.Expect($"{name}, L1 error", FromExactBump(cells), 0, 1e-3, Origin.Analytic);
            if (settings.Model == Equations.Hyperbolic)
            {
                check.Expect($"{name}, largest momentum", run.Measure("momentum_max"), 0, 1e-5, Origin.Analytic);
            }
        }
    }

    private static void OtherSchemes(CheckContext check)
    {
        using var centred = Run(check, "centred", new() { Scheme = Method.Centred }, out _);
        check.ExpectBetween("centred, false momentum", centred.Measure("momentum_max"), 0.1, 0.32, Origin.Computed);
        using var reconstructed = Run(
            check,
            "reconstructed",
            new() { FrictionMode = Damping.Reconstructed },
            out var cells
        );
        check.Expect("reconstructed, false momentum", reconstructed.Measure("momentum_max"), 0, 1e-2, Origin.Computed);
        check.Expect("reconstructed, L1 error", FromExactBump(cells), 0, 5e-3, Origin.Computed);
    }

    private static double ModeGrowth(CheckContext check, HyperbolicChemotaxisSettings settings, double from)
    {
        using var run = Isolated.Start(
            check.Options,
            model => new GatheringCells(model, settings with { Cells = 200 }),
            out var cells,
            start =>
            {
                start.Density.Fill((x, _, _) => 1 + 1e-7 * Math.Cos(Math.PI * x));
                start.Signal.Fill((_, _, _) => 1);
            }
        );
        run.Run(from);
        double early = cells.Density[0] - cells.Density[199];
        run.Run(2 * from);
        return Math.Log((cells.Density[0] - cells.Density[199]) / early) / from;
    }

    private static void GrowthRate(CheckContext check)
    {
        check.Expect("hyperbolic", ModeGrowth(check, new(), from: 1), 3.389, 0.02 * 3.389, Origin.Analytic);
        check.Expect(
            "parabolic",
            ModeGrowth(check, new() { Model = Equations.Parabolic }, from: 0.2),
            7.348,
            0.005 * 7.348,
            Origin.Analytic
        );
    }

    private static void PressureExponent(CheckContext check, HyperbolicChemotaxisSettings sweep)
    {
        using var soft = Run(check, "gamma 2", sweep, out var bumpy);
        check.Expect("gamma 2, bumps", bumpy.Bumps.Count, 4, 0, Origin.Paper);
        check.Expect("gamma 2, peak", bumpy.Density.Max(), 28.6, 0.02 * 28.6, Origin.Computed);
        using var stiff = Run(check, "gamma 5", sweep with { Gamma = 5 }, out var flat);
        check.Expect("gamma 5, range of the density", flat.Density.Max() - flat.Density.Min(), 0, 1e-3, Origin.Paper);
    }

    private static void Mass(CheckContext check, HyperbolicChemotaxisSettings sweep)
    {
        using var light = Run(check, "scale 1", sweep, out var low);
        using var heavy = Run(check, "scale 10", sweep with { IcScale = 10 }, out var high);
        check.Expect("scale 1, bumps", low.Bumps.Count, 4, 0, Origin.Paper);
        check.Expect("scale 10, bumps", high.Bumps.Count, 4, 0, Origin.Paper);
        int shift = low
            .Bumps.Zip(high.Bumps, (a, b) => Math.Max(Math.Abs(a.Low.I - b.Low.I), Math.Abs(a.High.I - b.High.I)))
            .Max();
        check.Expect("largest shift of an edge, in voxels", shift, 0, 2, Origin.Paper);
        check.Expect("ratio of the peaks", high.Density.Max() / low.Density.Max(), 10, 0.1, Origin.Paper);
        using var stiff = Run(check, "gamma 3", sweep with { Gamma = 3, IcScale = 10 }, out var flat);
        check.Expect("gamma 3, range of the density", flat.Density.Max() - flat.Density.Min(), 0, 1e-3, Origin.Paper);
    }

    private static void Threshold(CheckContext check, HyperbolicChemotaxisSettings linear)
    {
        using var below = Run(check, "level 1050", linear with { IcBase = 1050 }, out var flat);
        check.Expect("level 1050, relative range of the density", Unevenness(flat.Density), 0, 1e-3, Origin.Analytic);
        using var above = Run(check, "level 1135", linear, out var sloped);
        check.Expect("level 1135, greatest density", sloped.Density.Max(), 2210, 22.1, Origin.Computed);
        check.Expect("level 1135, least density", sloped.Density.Min(), 488, 4.88, Origin.Computed);
    }

    // Half of a centred bump is the wall bump of half the length and half the mass.
    private static void CentredBump(CheckContext check, HyperbolicChemotaxisSettings settings)
    {
        using var run = Run(check, "triangle", settings, out var cells);
        check.Expect("peak", cells.Density.Max(), 9.483, 0.01 * 9.483, Origin.Analytic);
        check.Expect(
            "edge",
            run.Model.Grid.X.Centre(cells.Bumps[0].High.I),
            1.2356,
            run.Model.Grid.X.Spacing,
            Origin.Analytic
        );
    }

    private static void RelaxationScheme(CheckContext check)
    {
        var settings = new HyperbolicChemotaxisSettings
        {
            Model = Equations.Parabolic,
            Scheme = Method.Relaxation,
            TEnd = 0.3,
        };
        check.Expect("growth rate", ModeGrowth(check, settings, from: 0.2), 7.348, 0.005 * 7.348, Origin.Analytic);
        Run(check, "wall bump", settings, out _).Dispose();
    }
}
