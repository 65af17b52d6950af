using Angio;
using Angio.Agents;

namespace MyModels;

public partial class StemCellNiche
{
    protected override IEnumerable<Check> Checks => [new("steady state", TheTissueSettlesAtItsFlux)];

    // Each of 40 stem cells has a daughter a day, who leaves 2 mature cells that live 2 days. Their count has a variance of 1.5 times its mean and a
    // memory of about 2 days, so its mean over 90 days deviates by under 4.
    private void TheTissueSettlesAtItsFlux(CheckContext check)
    {
        using var simulation = Start(Preset() with { Mature = 2 }, check.Options);
        var cells = simulation.Model.Find<Cells<Line>>("cells");
        simulation.Run(until: Days(10));
        Body[] stem = [.. cells.Bodies.ToArray().Where((_, cell) => cells.States[cell].Generation == 0)];
        check.Expect("stem cells", stem.Length, 40, 0, Origin.Analytic);
        check.Expect("their height", stem.Max(body => Math.Abs(body.Position.Y - 5)), 0, 0, Origin.Analytic);

        simulation.Model.KeepOnly("fate");
        simulation.Run(until: Days(100));
        check.Expect("mature cells", simulation.Series["mature"].Skip(2400).Average(), 40 * 2 * 2, 16, Origin.Analytic);
    }
}
