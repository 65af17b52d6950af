using Angio;
using Angio.Agents;

namespace MyModels;

[Scenario("cell-sorting", "Two types of cell sort by their adhesion")]
public partial class CellSorting : Scenario<CellSorting.Settings>
{
    public record Settings
    {
        /// <summary>The adhesion between unlike cells. Like cells have 1.2 or 2.</summary>
        [Parameter("um/min", Min = 0)]
        public double Unlike { get; init; } = 0.5;
    }

    protected override void Compose(Model model, Settings settings)
    {
        var side = new Axis(-300, 300, 1);
        model.Space(new Grid(side, side), unit: "um").Clock(step: 0.5, until: Days(2)).RecordEvery(30);
        var cells = model.Cells<byte>("cells", radius: 8, Placement.Packed(spacing: 14, Region.Ball(200)));
        cells.Initially((ref cell, ref type) => type = (byte)cell.Random.Integer(2));
        cells.ColourBy("byte", "loose", "sticky");
        var type = cells.Value(type => type);

        double[,] adhesion =
        {
            { 1.2, settings.Unlike },
            { settings.Unlike, 2 },
        };
        var force = PairForce.QuadraticByCell(_ => 10, pair => pair.ByType(type, adhesion), reach: 1.5);
        cells.Migrate("jostling", new Migration { Diffusivity = 0.3 });
        model.Mechanics("forces", force, cells);

        var near = model.NeighboursIn("forces");
        var unlike = near.Sum("unlike", pair => Expr.Abs(pair.Own(type) - pair.Other(type)));
        var all = near.Count("neighbours");
        model.Measure("unlike_share", () => cells.Sum(unlike) / cells.Sum(all));
    }
}
