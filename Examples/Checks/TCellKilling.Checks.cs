using System.Numerics;
using Angio;
using Angio.Agents;

namespace MyModels;

public partial class TCellKilling
{
    protected override IEnumerable<Check> Checks => [new("lone pairs", LonePairsFollowTheirMarkovChain)];

    // A pair is free or held, with some number of doses of damage. A hundred doses of 0.01 kill.
    private static double KilledAfter(int steps)
    {
        double binds = 1 - Math.Exp(-0.2 * 0.5);
        double stays = Math.Exp(-0.5 / 30);
        double[] free = new double[100];
        double[] held = new double[100];
        free[0] = 1;
        for (int step = 0; step < steps; step++)
        {
            for (int doses = 99; doses >= 0; doses--)
            {
                double attacked = (held[doses] + binds * free[doses]) * stays;
                free[doses] += held[doses] - attacked;
                held[doses] = 0;
                if (doses < 99)
                {
                    held[doses + 1] = attacked;
                }
            }
        }

        return 1 - free.Sum() - held.Sum();
    }

    private void LonePairsFollowTheirMarkovChain(CheckContext check)
    {
        const int Pairs = 1000;
        using var simulation = Start(Preset(), check.Options);
        var model = simulation.Model;
        model.KeepOnly("binding", "release", "attack");
        var tumour = model.Find<Cells<Harm>>("tumour");
        var tCells = model.Find<Cells<int>>("t_cells");
        Array.ForEach([.. tumour.Entities, .. tCells.Entities], model.World.Destroy);
        Vector3[] places =
        [
            .. Enumerable
                .Range(0, Pairs)
                .Select(pair => 35 * new Vector3(pair % 10, pair / 10 % 10, pair / 100) - new Vector3(160)),
        ];
        tumour.Add(Placement.At(places));
        tCells.Add(Placement.At(places.Select(place => place + 10 * Vector3.UnitX)));
        simulation.Step(124);

        double share = KilledAfter(124);
        check.Expect(
            "killed",
            Pairs - tumour.Count,
            Pairs * share,
            4 * Math.Sqrt(Pairs * share * (1 - share)),
            Origin.Computed
        );
        check.Expect("kills that T cells count", tCells.Sum(kills => kills), Pairs - tumour.Count, 0, Origin.Analytic);
    }
}
