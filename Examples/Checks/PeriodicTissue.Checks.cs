using System.Numerics;
using Angio;
using Angio.Agents;
using Angio.Fields;

namespace MyModels;

public partial class PeriodicTissue
{
    protected override IEnumerable<Check> Checks => [new("no edge", AnEvenSheetStaysEven)];

    // A square lattice of one cell to a voxel. With walls, its edge would be less pressed, and would move.
    private void AnEvenSheetStaysEven(CheckContext check)
    {
        using var simulation = Start(Preset() with { Speed = 0 }, check.Options);
        var model = simulation.Model;
        var cells = model.Find<Cells>("cells");
        Array.ForEach(cells.Entities.ToArray(), model.World.Destroy);
        cells.Add(
            Placement.At(
                Enumerable.Range(0, 1600).Select(cell => new Vector3(15 * (cell % 40) + 2, 15 * (cell / 40) + 2, 0))
            )
        );
        simulation.Run(until: 10);

        double[] pressures = cells.Values(model.Find<CellValue>("pressure"));
        double expected = 4 * Math.Pow(1 - 15.0 / 16, 2) / 0.027288820670331;
        check.Expect("least pressure", pressures.Min(), expected, 1e-3, Origin.Analytic);
        check.Expect("greatest pressure", pressures.Max(), expected, 1e-3, Origin.Analytic);
        check.Expect(
            "least signal",
            model.Find<Field>("signal").Min(),
            10.0 / 225 / 0.05 * (1 - Math.Exp(-0.5)),
            1e-5,
            Origin.Analytic
        );
    }
}
