using System.Numerics;
using Angio;
using Angio.Agents;

namespace MyModels;

public partial class DeltaNotch
{
    protected override IEnumerable<Check> Checks =>
        [new("pattern", PrimaryCellsAreScattered), new("two cells", TwoCellsSettleAtTheFixedPoint)];

    // Collier et al. find that no two primary cells touch, and that every other cell touches one. On a hexagonal sheet, that bounds their share.
    private void PrimaryCellsAreScattered(CheckContext check)
    {
        using var simulation = Start(Preset(), check.Options);
        simulation.Run();
        var cells = simulation.Model.Find<Cells>("cells");
        Vector3[] places = [.. cells.Bodies.ToArray().Select(body => body.Position)];
        double[] delta = cells.Values(simulation.Model.Find<Species>("delta"));
        Vector3[] primary = [.. places.Where((_, cell) => delta[cell] > 0.5)];
        bool TouchesPrimary(Vector3 place) =>
            primary.Any(other => simulation.Model.Grid.Between(place, other).Length() is > 0 and < 1.2f);
        check.Expect("primary cells that touch", primary.Count(TouchesPrimary), 0, 0, Origin.Paper);
        check.Expect(
            "others that touch none",
            places.Except(primary).Count(place => !TouchesPrimary(place)),
            0,
            0,
            Origin.Paper
        );
        check.ExpectBetween("share", simulation.Measure("primary_share"), 1.0 / 7, 1.0 / 3, Origin.Analytic);
    }

    private void TwoCellsSettleAtTheFixedPoint(CheckContext check)
    {
        static double Answer(double delta) => 1 / (1 + 100 * Math.Pow(delta * delta / (0.01 + delta * delta), 2));
        double winner = Enumerable.Range(0, 200).Aggregate(1.0, (delta, _) => Answer(Answer(delta)));

        using var simulation = Start(Preset(), check.Options);
        var cells = simulation.Model.Find<Cells>("cells");
        Array.ForEach(cells.Entities.ToArray(), simulation.Model.World.Destroy);
        cells.Add(Placement.At(new Vector3(0.5f, 5, 0), new Vector3(29.5f, 5, 0)));
        simulation.Run();
        double[] delta = cells.Values(simulation.Model.Find<Species>("delta"));
        check.Expect("the winner's Delta", delta.Max(), winner, 1e-5, Origin.Computed);
        check.Expect("the loser's Delta", delta.Min(), Answer(winner), 1e-5, Origin.Computed);
    }
}
