using System.Numerics;
using Angio;
using Angio.Agents;

namespace MyModels;

public partial class ContactInhibition
{
    protected override IEnumerable<Check> Checks =>
        [new("pressure", PressureIsTheSumOverAllPairs), new("free growth", UninhibitedCellsGrowExponentially)];

    private void PressureIsTheSumOverAllPairs(CheckContext check)
    {
        using var simulation = Start(Preset(), check.Options);
        var bodies = simulation.Model.Find<Cells>("cells").Bodies.ToArray();
        static double Overlap(Body a, Body b) =>
            a == b ? 0 : Math.Max(0, 1 - Vector3.Distance(a.Position, b.Position) / (a.Radius + b.Radius));
        double expected = bodies.Average(a => bodies.Sum(b => Math.Pow(Overlap(a, b), 2))) / 0.027288820670331;
        check.Expect("mean", simulation.Measure("mean_pressure"), expected, 1e-4 * expected, Origin.Computed);
    }

    // In a Yule process each founder leaves g = exp(r t) cells on average, with a variance of g (g - 1).
    private void UninhibitedCellsGrowExponentially(CheckContext check)
    {
        using var free = Start(Preset() with { HalfPressure = 1e6 }, check.Options);
        using var inhibited = Start(Preset(), check.Options);
        double founders = free.Measure("cells");
        double growth = Math.Exp(0.0432 * 72);
        double spread = 4 * Math.Sqrt(founders * growth * (growth - 1));
        free.Run(until: Hours(72));
        inhibited.Run(until: Hours(72));
        check.Expect("cells", free.Measure("cells"), founders * growth, spread, Origin.Analytic);
        check.ExpectBetween(
            "fewer with inhibition",
            inhibited.Measure("cells"),
            founders + 1,
            founders * growth - spread,
            Origin.Analytic
        );
    }
}
