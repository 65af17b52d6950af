using Angio;
using Angio.Agents;
using Angio.Fields;

namespace MyModels;

public partial class EvolvingUptake
{
    protected override IEnumerable<Check> Checks =>
        [new("closed dish", NoFoodIsLost), new("chemostat", WashOutBalancesSupply)];

    private void NoFoodIsLost(CheckContext check)
    {
        const double AtFirst = 600 * 600 * 20;
        using var simulation = Start(Preset() with { Dilution = 0 }, check.Options);
        simulation.Run(until: Days(1));
        var model = simulation.Model;
        double eaten = model.Find<Cells>("cells").Sum(model.Find<CellNumber>("eaten"));
        check.Expect(
            "food and eaten",
            model.Find<Field>("food").Total() + eaten,
            AtFirst,
            1e-5 * AtFirst,
            Origin.Analytic
        );
        check.ExpectBetween("much was eaten", eaten, AtFirst / 4, AtFirst, Origin.Analytic);
    }

    // Food and cells are washed out at one rate, so together they hold what fresh medium does. The loss of whole cells, some 1000 of about 6000
    // each, makes that deviate by 6000 sqrt(1000 / 2).
    private void WashOutBalancesSupply(CheckContext check)
    {
        using var simulation = Start(Preset(), check.Options);
        simulation.Run(until: Days(5));
        var model = simulation.Model;
        double eaten = model.Find<Cells>("cells").Sum(model.Find<CellNumber>("eaten"));
        check.Expect(
            "food and eaten",
            model.Find<Field>("food").Total() + eaten,
            600 * 600 * 20,
            4 * 6000 * Math.Sqrt(500),
            Origin.Analytic
        );
    }
}
