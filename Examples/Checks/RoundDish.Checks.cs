using Angio;
using Angio.Agents;

namespace MyModels;

public partial class RoundDish
{
    protected override IEnumerable<Check> Checks => [new("closed dish", NothingLeaves)];

    // Spread evenly within a radius R, the square of the distance from the middle is uniform, with a mean of R^2 / 2.
    private void NothingLeaves(CheckContext check)
    {
        using var simulation = Start(Preset(), check.Options);
        simulation.Run(until: Days(1));
        double made = 400 * 10 * Days(1);
        double farthest = simulation.Model.Find<Cells>("cells").Bodies.ToArray().Max(body => body.Position.Length());
        check.Expect("product", simulation.Measure("product_total"), made, 1e-5 * made, Origin.Analytic);
        check.ExpectBetween("farthest cell", farthest, 270, 280, Origin.Analytic);
        check.Expect(
            "mean square radius",
            simulation.Measure("mean_square_radius"),
            280 * 280 / 2.0,
            4 * 280 * 280 / Math.Sqrt(12 * 400),
            Origin.Analytic
        );
    }
}
