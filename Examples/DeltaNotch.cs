using Angio;
using Angio.Agents;

namespace MyModels;

// Collier, Monk, Maini and Lewis, J. Theor. Biol. 183 (1996) 429-446.
[Scenario("delta-notch", "Lateral inhibition picks out scattered cells", TimeUnit = TimeUnit.None)]
public partial class DeltaNotch : Scenario<DeltaNotch.Settings>
{
    public record Settings
    {
        /// <summary>The Delta around a cell that gives half of its greatest Notch.</summary>
        [Parameter(Above = 0)]
        public double HalfDelta { get; init; } = 0.1;
    }

    protected override void Compose(Model model, Settings settings)
    {
        model.Space(new Grid(new Axis(0, 30, 1), new Axis(0, 26, 1)).Periodic()).Clock(step: 0.05, until: 100);
        var cells = model.Cells("cells", radius: 0.5, Placement.Packed(spacing: 1));

        var network = new ReactionNetwork();
        var notch = network.Species("notch", 0.9, upTo: 1);
        var delta = network.Species("delta", 0.9, upTo: 1);
        var around = model.Neighbours(Reach.TimesContact(1.2), cells).Mean("delta_around", delta);
        network.Reaction([], [notch], Hill.Rising(around, settings.HalfDelta, power: 2) - notch);
        network.Reaction([], [delta], Hill.Falling(notch, half: 0.1, power: 2) - delta);
        cells.Intracellular("signalling", network);

        cells.ColourBy("delta");
        model.Measure("primary_share", () => cells.Mean(Expr.If(delta > 0.5, 1, 0)));
        model.Measure("mean_notch", () => cells.Mean(notch));
    }
}
