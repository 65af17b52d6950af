using System.Numerics;
using static Angio.Origin;

namespace Angio.Scenarios;

internal sealed class TipChecks(StochasticTips scenario)
{
    public IEnumerable<Check> All =>
        [
            new("free tips", FreeTips) { Slow = true },
            new("branching alone", BranchingAlone),
            new("haptotaxis", Haptotaxis),
            new("chemotaxis-only", ChemotaxisOnly) { Slow = true },
            new("soliton equations", SolitonEquations),
            new("soliton against the ensemble", SolitonAgainstEnsemble) { Slow = true },
        ];

    private static Simulation Start(CheckContext check, StochasticTipsSettings settings, out TipEnsemble ensemble) =>
        Isolated.Start(check.Options, model => new TipEnsemble(model, settings), out ensemble);

    /// <summary>An Ornstein-Uhlenbeck process. Losing tips through the parent vessel does not bias y.</summary>
    private static void FreeTips(CheckContext check)
    {
        using var run = Start(
            check,
            new()
            {
                Chemotaxis = 0,
                Haptotaxis = 0,
                BranchingRate = 0,
                Anastomosis = false,
                Replicas = 1000,
            },
            out var ensemble
        );
        run.Run(0.36);
        double mean = ensemble.Pooled(tip => tip.Position.Y);
        check.Expect("mean y", mean, 0.046, 0.008, Analytic);
        check.Expect(
            "variance of y",
            ensemble.Pooled(tip => Math.Pow(tip.Position.Y - mean, 2)),
            0.0689,
            0.003,
            Analytic
        );
        check.Expect(
            "mean square velocity along y",
            ensemble.Pooled(tip => Math.Pow(tip.Velocity.Y, 2)),
            0.505,
            0.025,
            Analytic
        );
    }

    private static void BranchingAlone(CheckContext check)
    {
        using var run = Start(check, new() { Anastomosis = false }, out _);
        run.Run(0.08);
        check.Expect("tips", run.Measure("tips"), 78.6, 4, Computed);
    }

    private static void Haptotaxis(CheckContext check)
    {
        using var run = Start(check, new() { Replicas = 200, Soliton = true }, out var ensemble);
        run.Run(Soliton.Start);
        check.Expect("peak position at 10 h", run.Measure("peak_position"), 0.18, 0.05, Paper);
        check.Expect(
            "peak height over the published soliton's",
            run.Measure("peak_height") / run.Measure("soliton_height"),
            1,
            0.25,
            Paper
        );

        run.Model.Find<ModelSystem>("soliton").Remove();
        ExpectAtOneDay(check, run, (47, 5), 0.495, (305, 50));
        check.Expect(
            "enzyme at 24 h",
            ensemble.Enzyme.Interpolate(new Vector3(0.5f, 0, 0)).Value,
            Math.Exp(-1.44),
            0.003,
            Analytic
        );

        run.Run();
        check.Expect("mean x at 36 h", run.Measure("mean_x"), 0.733, 0.02, Computed);
        check.Expect(
            "fibronectin at 36 h",
            ensemble.Fibronectin.Interpolate(new Vector3(0.4f, 0, 0)).Value,
            4.55,
            0.35,
            Computed
        );
        check.Expect(
            "growth factor at 36 h",
            ensemble.Taf.Interpolate(new Vector3(0.4f, 0, 0)).Value,
            0.770,
            0.02,
            Computed
        );
    }

    private static void ExpectAtOneDay(
        CheckContext check,
        Simulation run,
        (double Value, double Within) tips,
        double meanX,
        (double Value, double Within) peak
    )
    {
        run.Run(0.48);
        check.Expect("tips at 24 h", run.Measure("tips"), tips.Value, tips.Within, Computed);
        check.Expect("mean x at 24 h", run.Measure("mean_x"), meanX, 0.015, Computed);
        check.Expect("peak height at 24 h", run.Measure("peak_height"), peak.Value, peak.Within, Computed);
    }

    private static void SolitonEquations(CheckContext check)
    {
        using var run = Isolated.Start(
            check.Options,
            model => new Soliton(model.Clock(step: 0.01, until: 0.6), new(), () =>
                new SolitonAverages(8.4, -0.3, -1.5, -1.3, 1.6)
            ),
            out var soliton
        );
        void Expect(string what, double value, double expected) =>
            check.Expect(what, value, expected, 1e-3 * Math.Abs(expected), Computed);
        Expect("first rate of K", soliton.SizeRate(), -1014.42);
        Expect("first rate of c", soliton.SpeedRate(), 2.04166);
        run.Run();
        Expect("K at 30 h", soliton.Size.Value, 155.46);
        Expect("c at 30 h", soliton.Speed.Value, 1.61876);
        Expect("X at 30 h", soliton.Position.Value, 0.68515);
    }

    private void ChemotaxisOnly(CheckContext check)
    {
        using var run = scenario.Start(scenario.Preset("chemotaxis-only") with { Replicas = 200 }, check.Options);
        ExpectAtOneDay(check, run, (67, 6), 0.552, (390, 60));
        run.Run();
        check.Expect("mean x at 36 h", run.Measure("mean_x"), 0.824, 0.02, Computed);
    }

    private void SolitonAgainstEnsemble(CheckContext check)
    {
        using var run = scenario.Start(scenario.Preset("soliton") with { Replicas = 400 }, check.Options);
        foreach (var (time, within) in new[] { (0.44, 0.04), (0.6, 0.1) })
        {
            run.Run(time);
            check.Expect(
                $"its lead on the peak at {50 * time:0} h",
                run.Measure("soliton_position") - run.Measure("peak_position"),
                0,
                within,
                Paper
            );
        }
    }
}
