using Angio.Agents;
using Angio.Fields;
using Angio.Scenarios;

namespace Angio.Tests;

public class PartTests
{
    [Theory]
    [InlineData(10)]
    [InlineData(45)]
    [InlineData(180)]
    public void APartInHoursRunsOnAClockInMinutes(double step)
    {
        using var simulation = Hosted(step, model => new Fading().Include(model, new(), "a"));
        simulation.Run();
        Assert.Equal(2 * Math.Exp(-0.5 * 3), simulation.Measure("a.drug"), 1e-5);
        Assert.Equal(0.5, simulation.Measure("a.dosed"), 1e-6);
        Assert.Equal(3, simulation.Measure("a.hours"), 1e-9);
        Assert.InRange(simulation.Measure("a.step_length"), 0.1, 1);
    }

    [Fact]
    public void TwoCopiesKeepTheirNamesAndRandomNumbersApart()
    {
        void Compose(Model model)
        {
            new Fading().Include(model, new(), "a");
            new Fading().Include(model, new() { Rate = 1 }, "b");
            model.Find<Field>("b.drug").Reacting(-model.Find<Field>("b.drug") / 60);
        }

        using var simulation = Hosted(90, Compose);
        simulation.Run();
        Assert.Equal(2 * Math.Exp(-1.5), simulation.Measure("a.drug"), 1e-5);
        Assert.Equal(2 * Math.Exp(-6), simulation.Measure("b.drug"), 1e-6);
        Assert.NotEqual(simulation.Measure("a.draw"), simulation.Measure("b.draw"));
    }

    [Fact]
    public void ASharedFieldKeepsItsOwnersTermsAndGainsThePartsSinks()
    {
        using var simulation = Hosted(10, model =>
            new Fading().Include(
                model,
                new() { Uptake = 0.2 },
                "a",
                ("drug", model.Field("own", initial: 5).Decaying(0.001))
            )
        );
        simulation.Run();
        Assert.Equal(5 * Math.Exp(-0.18 - 0.6), simulation.Measure("a.drug"), 1e-5);
    }

    [Fact]
    public void ASharedPopulationIsPlacedOnceAndMovedOnce()
    {
        void Compose(Model model)
        {
            new Fading().Include(model, new(), "a");
            new Fading().Include(model, new(), "b", ("cells", model.Find<Cells>("a.cells")));
        }

        Assert.Contains(
            "Both 'a.forces' and 'b.forces' would move the cells of 'a.cells'",
            Assert.Throws<InputException>(() => Hosted(60, Compose)).Message
        );
        using var simulation = Hosted(60, model =>
        {
            Compose(model);
            model.Find<ModelSystem>("b.forces").Remove();
        });
        Assert.Equal(3, simulation.Model.World.Count);
    }

    [Fact]
    public void WhatCannotBeReconciledIsNamed()
    {
        static string Refusal(Action<Model> compose, Grid grid = null, string unit = "um") =>
            Assert.Throws<InputException>(() => Hosted(1, compose, grid, unit)).Message;
        var line = new Grid(new Axis(0, 1, 4));
        Assert.Contains(
            "has 3 dimensions, and the model's space has 1",
            Refusal(model => new Fading().Include(model, new(), "a"), line)
        );
        Assert.Contains(
            "is um, and the model's is mm",
            Refusal(model => new Fading().Include(model, new(), "a"), unit: "mm")
        );
        Assert.Contains(
            "has no unit, and that of 'host' is in min",
            Refusal(model => new VacuumFront().Include(model, new VacuumFront().Preset(), "a"))
        );
        Assert.Contains(
            "'drug'",
            Refusal(model => new Fading().Include(model, new(), "a", ("drugs", model.Field("own"))))
        );
        Assert.Contains(
            "cannot be shared with",
            Refusal(model => new Fading().Include(model, new(), "a", ("cells", model.Field("own"))))
        );
        var lattice = new MscTherapy();
        Assert.Contains(
            "needs its own grid",
            Refusal(
                model => lattice.Include(model, lattice.Preset() with { Precision = Precision.Single }, "a"),
                new Grid(line.X, line.X),
                "2 mm"
            )
        );
    }

    [Fact]
    public void ATumourAndASpheroidShareTheirOxygenAndResume()
    {
        static void Compose(Model model)
        {
            var tumour = new VascularTumour();
            tumour.Include(model, tumour.Preset() with { Grid = 8, Cells = 100 }, "tumour");
            var spheroid = new Spheroid();
            spheroid.Include(
                model.Clock(step: 1, until: 20),
                spheroid.Preset() with
                {
                    BallRadius = 50,
                },
                "ball",
                ("oxygen", model.Find<Field>("tumour.nutrient"))
            );
        }

        Resuming.AssertSameBits(Compose, stop: 3, end: 7);
    }

    [Theory]
    [MemberData(nameof(EveryScenarioTests.Names), MemberType = typeof(EveryScenarioTests))]
    public void EveryScenarioCanBeIncludedTwice(string name)
    {
        var setup = new ScenarioCatalogue(typeof(VascularTumour).Assembly).Find(name).Configure(null);
        setup = name == "spheroid" ? setup.With([new("ball_radius", "50"), new("grid", "10")]) : setup;
        using var alone = Simulation.Start(setup.Compose, Models.Managed);
        using var twice = Simulation.Start(
            model =>
            {
                model.Include(setup, "a", []);
                model.Include(setup, "b", []);
            },
            Models.Managed
        );
        alone.Step();
        twice.Step();
        Assert.Equal(2 * (alone.Series.Columns.Count - 2), twice.Series.Columns.Count - 2);
        Assert.Equal(alone.Model.Time, twice.Model.Time);
        if (
            alone.Model.World.Count == 0
            && name
                is not (
                    "mechanochemical-network"
                    or "vasculogenesis-3d"
                    or "mesoscopic-angiogenesis"
                    or "stochastic-tips"
                )
        )
        {
            Assert.All(alone.Series.Columns.Skip(2), column =>
                Assert.Equal(alone.Measure(column), twice.Measure($"b.{column}"))
            );
        }
    }

    private static Simulation Hosted(double step, Action<Model> compose, Grid grid = null, string unit = "µm") =>
        new Host(model => compose(model.Space(grid ?? Grid.Cube(50, 2), unit: unit).Clock(step, until: 180))).Start(
            new(),
            Models.Managed
        );

    public record Settings
    {
        [Parameter("1/h")]
        public double Rate { get; init; } = 0.5;

        [Parameter("1/h")]
        public double Uptake { get; init; }
    }

    [Scenario("host")]
    private sealed class Host(Action<Model> compose) : Scenario<Settings>
    {
        public Host()
            : this(model => model.Clock(1, 1)) { }

        protected override void Compose(Model model, Settings settings) => compose(model);
    }

    [Scenario("fading", TimeUnit = TimeUnit.Hour)]
    private sealed class Fading : Scenario<Settings>
    {
        protected override void Compose(Model model, Settings settings)
        {
            model.Space(Grid.Cube(10, 4), unit: "um").Clock(step: 1, until: 100);
            var drug = model.Field("drug", initial: 2).Decaying(settings.Rate);
            drug.Reacting(-settings.Uptake * drug);
            model.Solve("solve", drug);
            var dosed = model.Field("dosed").Reacting(model.Dosing("dose", (1.1, 1.6)).Level);
            model.Mechanics("forces", PairForce.Quadratic(1, 0), model.Cells("cells", 1, Placement.Ball(3, 5)));
            var length = model.State<double>("length");
            model.Rule("timing", tick => length.Value = tick.Dt);
            model.Measure("drug", drug.Mean);
            model.Measure("dosed", dosed.Mean);
            model.Measure("hours", () => model.Time);
            model.Measure("step_length", () => length.Value);
            model.Measure("draw", () => model.Random("draw").Uniform());
        }
    }
}
