using System.Numerics;
using Angio;
using Angio.Agents;

namespace MyModels;

[Scenario("stem-cell-niche", "Stem cells stay in their niche and feed a tissue", TimeUnit = TimeUnit.Hour)]
public partial class StemCellNiche : Scenario<StemCellNiche.Settings>
{
    public record Settings
    {
        /// <summary>The generation in which a stem cell's offspring stop dividing.</summary>
        [Parameter(Min = 1, Max = 6)]
        public int Mature { get; init; } = 4;
    }

    protected override void Compose(Model model, Settings settings)
    {
        model.Space(new Grid(new Axis(0, 400, 1), new Axis(0, 300, 1)), unit: "um").Clock(step: 0.1, until: Days(20));
        var niche = Placement.At(Enumerable.Range(0, 40).Select(place => new Vector3(5 + 10 * place, 5, 0)));
        var cells = model.Cells<Line>("cells", radius: 5, niche);
        cells.Rule("fate", (ref cell, ref line) =>
        {
            cell.Radius += (5 - cell.Radius) * 0.3 * cell.Dt;
            if (line.Generation == 0 && cell.Happens(1.0 / 24))
            {
                cell.DivideInto(new Line(Generation: 1), share: 0.3, direction: Vector3.UnitY, staysPut: true);
            }
            else if (line.Generation == settings.Mature && cell.Happens(1.0 / 48))
            {
                cell.Remove();
            }
            else if (line.Generation > 0 && line.Generation < settings.Mature && cell.Happens(1.0 / 12))
            {
                line.Generation++;
                cell.Divide();
            }
        });
        cells.ColourBy("generation");
        var isFree = cells.Value(line => line.Generation > 0 ? 1 : 0);
        model.Mechanics("forces", PairForce.Quadratic(repulsion: 50, adhesion: 2) with { Mobility = isFree }, cells);
        model.Measure("mature", () => cells.CountWhere(line => line.Generation == settings.Mature), "cells");
    }

    public record struct Line(int Generation);
}
