using Angio;
using Angio.Agents;

namespace MyModels;

[Scenario("t-cell-killing", "T cells roam, hold a tumour cell, damage it and kill it")]
public partial class TCellKilling : Scenario<TCellKilling.Settings>
{
    public record Settings
    {
        /// <summary>The damage that a T cell does to the cell it holds, which dies at 1.</summary>
        [Parameter("1/min", Min = 0)]
        public double DamageRate { get; init; } = 0.02;
    }

    protected override void Compose(Model model, Settings settings)
    {
        model.Space(Grid.Cube(halfWidth: 200, voxels: 1), unit: "um").Clock(step: 0.5, until: Days(1));
        var tumour = model.Cells<Harm>("tumour", radius: 8, Placement.Packed(spacing: 15.5, Region.Ball(100)));
        var tCells = model.Cells<int>("t_cells", radius: 4, Placement.Anywhere(count: 150));

        var held = tCells.Links("held", tumour);
        held.Form("binding", new() { Rate = (_, _) => 0.2, PerTarget = 3 });
        held.Break("release", (_, _) => 1.0 / 30);
        held.Rule("attack", (ref _, ref kills, ref prey, ref harm) =>
        {
            harm.Damage += settings.DamageRate * prey.Dt;
            if (harm.Damage >= 1)
            {
                prey.Remove();
                kills++;
            }
        });
        tCells.Crawl("roaming", new Crawling { Speed = 4 * (1 - held.PerCell), PersistenceTime = 5 });
        model.Mechanics("forces", PairForce.Quadratic(repulsion: 10, adhesion: 0.1), tumour, tCells);
        held.Pull("forces", pair => 0.2 * (pair.Contact - pair.Distance));

        model.Measure("tumour", () => tumour.Count, "cells");
        model.Measure("holding", () => held.Count, "cells");
    }

    public record struct Harm(double Damage);
}
