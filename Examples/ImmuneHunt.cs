using System.Numerics;
using Angio;
using Angio.Agents;
using Angio.Fields;

namespace MyModels;

[Scenario("immune-hunt", "Immune cells climb a tumour's chemokine and kill on contact")]
public class ImmuneHunt : Scenario<ImmuneHunt.Settings>
{
    public record Settings
    {
        /// <summary>The immune cells, which start in a cluster away from the tumour.</summary>
        [Parameter("cells", Min = 0, Initial = true)]
        public int Hunters { get; init; } = 60;

        /// <summary>An immune cell's speed per gradient of the chemokine.</summary>
        [Parameter("um^2/min", Min = 0)]
        public double Chemotaxis { get; init; } = 600;

        /// <summary>How fast each touching immune cell kills a tumour cell.</summary>
        [Parameter("1/min", Min = 0)]
        public double KillRate { get; init; } = 1e-2;
    }

    protected override void Compose(Model model, Settings settings)
    {
        model.Space(Grid.Cube(halfWidth: 300, voxels: 30), unit: "um").Clock(step: 2, until: Days(3));
        var chemokine = model.Field("chemokine").Diffusing(600, DiffusionScheme.Implicit).Decaying(0.02);
        var tumour = model
            .Cells<byte>("tumour", radius: 8, Placement.Ball(count: 500, radius: 75))
            .Secreting(chemokine, rate: 200);
        var immune = model.Cells(
            "immune",
            radius: 5,
            Placement.Ball(settings.Hunters, radius: 60, new Vector3(220, 0, 0))
        );

        immune.Migrate("hunting", new Migration { Taxis = [(chemokine, settings.Chemotaxis)], Diffusivity = 5 });
        var hunters = immune.Search(distance: 13);
        tumour.Rule("fate", (ref cell, ref _) =>
        {
            cell.Radius = Math.Min(8, cell.Radius + 0.005 * cell.Dt);
            if (cell.Happens(hunters.Count(cell.Position) * settings.KillRate))
            {
                cell.Remove();
            }
            else if (cell.Happens(3e-4))
            {
                cell.Divide();
            }
        });
        model.Mechanics("forces", PairForce.Quadratic(repulsion: 2, adhesion: 0.08), tumour, immune);

        model.Measure("tumour", () => tumour.Count, "cells");
        model.Measure("killed", () => tumour.Removals, "cells");
    }
}
