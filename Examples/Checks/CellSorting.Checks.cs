using System.Numerics;
using Angio;
using Angio.Agents;

namespace MyModels;

public partial class CellSorting
{
    protected override IEnumerable<Check> Checks =>
        [new("pairs at rest", PairsRestWhereTheirForcesBalance), new("sorting", UnlikeCellsPart)];

    // 10 (1 - d/R)^2 = a (1 - d/(1.5 R))^2, so d = R (1 - s) / (1 - s/1.5) with s^2 = a/10.
    private void PairsRestWhereTheirForcesBalance(CheckContext check)
    {
        foreach (var (one, other, adhesion) in ((byte, byte, double)[])[(0, 0, 1.2), (0, 1, 0.5), (1, 1, 2)])
        {
            using var simulation = Start(Preset(), check.Options);
            simulation.Model.KeepOnly("forces");
            var cells = simulation.Model.Find<Cells<byte>>("cells");
            Array.ForEach(cells.Entities.ToArray(), simulation.Model.World.Destroy);
            cells.Add(Placement.At(Vector3.Zero, new Vector3(15, 0, 0)));
            cells.States[0] = one;
            cells.States[1] = other;
            simulation.Run(until: 200);
            double s = Math.Sqrt(adhesion / 10);
            double apart = Vector3.Distance(cells.Bodies[0].Position, cells.Bodies[1].Position);
            check.Expect($"types {one} and {other}", apart, 16 * (1 - s) / (1 - s / 1.5), 1e-3, Origin.Analytic);
        }
    }

    // Half of the 2000 or so contacts of a random mixture are unlike, to within four standard deviations.
    private void UnlikeCellsPart(CheckContext check)
    {
        using var simulation = Start(Preset(), check.Options);
        check.Expect("mixed at first", simulation.Measure("unlike_share"), 0.5, 0.045, Origin.Analytic);
        simulation.Run(until: Hours(6));
        check.ExpectBetween("no longer mixed", simulation.Measure("unlike_share"), 0, 0.455, Origin.Analytic);
    }
}
