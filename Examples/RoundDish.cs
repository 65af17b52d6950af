using Angio;
using Angio.Agents;
using Angio.Fields;

namespace MyModels;

[Scenario("round-dish", "Cells crawl in a round dish, which keeps them and their product in")]
public partial class RoundDish : Scenario<RoundDish.Settings>
{
    public record Settings
    {
        /// <summary>The cells, which start near the middle.</summary>
        [Parameter("cells", Min = 0, Initial = true)]
        public int Cells { get; init; } = 400;
    }

    protected override void Compose(Model model, Settings settings)
    {
        var side = new Axis(-300, 300, 60);
        model.Space(new Grid(side, side) { Thickness = 100 }, unit: "um").Clock(step: 2, until: Days(2));
        model.Confine(Region.Ball(radius: 280));
        var product = model.Field("product").Diffusing(5);
        var cells = model.Cells("cells", radius: 6, Placement.Ball(settings.Cells, radius: 120));

        cells.Crawl("crawling", new Crawling { Speed = 1, PersistenceTime = 30 });
        model.Mechanics("forces", PairForce.Quadratic(repulsion: 5, adhesion: 0), cells);
        cells.Exchange("secretion", product, new CellExchange { Export = 10 });

        model.Measure("product_total", product.Total);
        model.Measure(
            "mean_square_radius",
            () => cells.Mean(Coordinate.X * Coordinate.X + Coordinate.Y * Coordinate.Y),
            "um^2"
        );
    }
}
