using System.Numerics;
using Angio.Fields;

namespace Angio.Tests;

public class ShapedSpaceTests
{
    public static TheoryData<string, string> Methods
    {
        get
        {
            var data = new TheoryData<string, string>();
            foreach (string method in (string[])["implicit", .. Steppers.All])
            {
                data.Add(method, "cpu");
                data.Add(method, "opencl");
            }

            return data;
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Methods))]
    public void ADiscKeepsItsContentsAndRelaxesAtItsBesselRate(string method, string backend)
    {
        // The slowest mode is J1(k r) cos(angle), with J1'(k) = 0. The voxels' steps along the rim err by about their width.
        const double K = 1.8411838;
        static double Mode(double x, double y) =>
            MathNet.Numerics.SpecialFunctions.BesselJ(1, K * double.Hypot(x, y)) * x / double.Hypot(x, y);
        var side = new Axis(-1.1, 1.1, 44);
        var (total, excess) = Models.Run<(double[], double[])>(
            0.002,
            0.2,
            model =>
            {
                var u = Diffusing(model.Confine(Region.Ball(1)), method, 1);
                model.Initially(() => u.Fill((x, y, _) => 1 + Mode(x, y)));
                model.Measure("total", u.Total);
                model.Measure("excess", () => u.At(new Vector3(0.62f, 0.01f, 0)) - 1);
                return () => ([.. model.Series["total"]], [.. model.Series["excess"]]);
            },
            new Grid(side, side),
            Machine.On(backend),
            Precision.Double
        );
        Assert.Equal(Math.PI, total[0], 0.03);
        Assert.Equal(total[0], total[^1], 1e-7);
        Assert.Equal(K * K, -Math.Log(excess[^1] / excess[0]) / 0.2, 0.05 * K * K);
    }

    [SkippableTheory]
    [MemberData(nameof(Methods))]
    public void AHeldRegionGivesAStraightProfileThatAnObstacleStops(string method, string backend)
    {
        double[] values = Models.Run<double[]>(
            0.5,
            400,
            model =>
            {
                model.Obstacle(Region.Where((x, _, _) => x is > 8 and < 9));
                var u = Diffusing(model, method, 0.4)
                    .Holding(Region.Ball(0.4, new(0.5f, 0, 0)), 6)
                    .Holding(Region.Ball(0.4, new(5.5f, 0, 0)), 1);
                return u.ToArray;
            },
            new Grid(new Axis(0, 11, 11)),
            Machine.On(backend),
            Precision.Double
        );
        Assert.All(values.Zip([6.0, 5, 4, 3, 2, 1, 1, 1, 0, 0, 0]), pair =>
            Assert.Equal(pair.Second, pair.First, 1e-4)
        );
    }

    [SkippableTheory]
    [MemberData(nameof(Methods))]
    public void APeriodicAxisWrapsEveryMethod(string method, string backend)
    {
        double peak = Models.Run<double>(
            0.002,
            0.5,
            model =>
            {
                var u = Diffusing(model, method, 1);
                model.Initially(() => u.Fill((x, _, _) => 2 + Math.Sin(x)));
                return u.Max;
            },
            new Grid(new Axis(0, Math.Tau, 50) { IsPeriodic = true }, new Axis(0, 1, 2)),
            Machine.On(backend),
            Precision.Double
        );
        Assert.Equal(2 + Math.Exp(-0.5), peak, 1e-3);
    }

    [Fact]
    public void TaxisCarriesNothingThroughASurface()
    {
        var side = new Axis(-1.1, 1.1, 22);
        var (before, after) = Models.Run<(double, double)>(
            0.1,
            2,
            model =>
            {
                var u = model.Confine(Region.Ball(1)).Field("u", initial: 1).Diffusing(0.05).Climbing(Coordinate.X, 1);
                model.Measure("total", u.Total);
                return () => (model.Series["total"][0], u.Total());
            },
            new Grid(side, side),
            precision: Precision.Double
        );
        Assert.Equal(before, after, 1e-10);
    }

    [Fact]
    public void AMaskFromAFileIsNotNeededToResume()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["mask.csv"], "x,y\n0.5,0.5\n1.5,0.5\n1.5,1.5\n");
        Field u = null;
        void Compose(Model model)
        {
            model
                .Space(new Grid(new Axis(0, 3, 3), new Axis(0, 2, 2)))
                .Clock(1, 200)
                .Confine(Region.FromFile(folder["mask.csv"]));
            var own = u = model.Field("u").Diffusing(0.1);
            model.Initially(() => own[0, 0] = 3);
        }

        using (var first = Simulation.Start(Compose, Models.Managed))
        {
            first.Step();
            first.Save(folder["state"]);
        }

        File.Delete(folder["mask.csv"]);
        using var resumed = Simulation.Load(folder["state"], Compose, Models.Managed);
        resumed.Run();
        Assert.All(u.ToArray().Zip([1.0, 1, 0, 0, 1, 0]), pair => Assert.Equal(pair.Second, pair.First, 1e-5));
    }

    private static Field Diffusing(Model model, string method, double coefficient)
    {
        var u = model
            .Field("u")
            .Diffusing(coefficient, method == "implicit" ? DiffusionScheme.Implicit : DiffusionScheme.Explicit);
        model.Solve("diffusion", method == "implicit" ? new Splitting() : Steppers.Named(method), u);
        return u;
    }
}
