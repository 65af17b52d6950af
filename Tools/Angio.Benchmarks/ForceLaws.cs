using Angio.Agents;
using BenchmarkDotNet.Attributes;
using static Angio.Expr;

namespace Angio.Benchmarks;

/// <summary>Sorting and moving a million cells under the built-in law and under laws as an author would write them.</summary>
public class ForceLaws : StepBenchmark
{
    [Params("built-in", "author's quadratic", "author's Hertz", "author's Morse")]
    public string Law { get; set; } = "";

    protected override void Compose(Model model)
    {
        var force = Law switch
        {
            "built-in" => PairForce.Quadratic(repulsion: 10, adhesion: 0.4),
            "author's quadratic" => PairForce.WithinReach(1.25, pair =>
                If(pair.Distance < pair.Contact, 10 * Pow(1 - pair.Distance / pair.Contact, 2), 0)
                - 0.4 * Pow(1 - pair.Distance / (1.25 * pair.Contact), 2)
            ),
            "author's Hertz" => PairForce.WithinReach(1.25, pair =>
                0.1 * Pow(Sqrt(Max(pair.Contact - pair.Distance, 0)), 3) - 0.01
            ),
            _ => PairForce.WithinDistance(21, pair => 10 * Exp(-pair.Distance / 4) - Exp(-pair.Distance / 8)),
        };
        var cells = model
            .Space(Grid.Cube(1280, 1))
            .Cells("cells", radius: 8.4127, Placement.Ball(1_000_000, radius: 993));
        model.Mechanics("forces", force with { Stepping = Stepping.Uncontrolled }, cells);
    }
}
