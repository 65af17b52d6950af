using Angio.Fields;

namespace Angio.Tests;

/// <summary>A scenario with exact answers and no parameter for its step, grid or precision, whose rule can be told to go wrong.</summary>
[Scenario("hazards", "A decaying wave, and a rule that may fail.")]
internal sealed class Hazards : Scenario<Hazards.Settings>
{
    public const double Diffusivity = 0.01;

    public static string[] AsPlugin => ["hazards", "--plugin", typeof(Hazards).Assembly.Location];

    protected override void Compose(Model model, Settings settings)
    {
        var wave = model
            .Space(new Grid(new Axis(0, 1, 4)))
            .Clock(step: 0.25, until: 1)
            .Field("wave")
            .Diffusing(Diffusivity, DiffusionScheme.Spectral);
        model.Initially(() => wave.Fill((x, _, _) => 1 + Math.Cos(Math.PI * x)));
        model.Assign("copying", model.Field("copy"), wave);
        var grown = model.State("grown", 1.0);
        model.Rule("growth", tick => grown.Value *= 1 + tick.Dt);
        model.Rule("arithmetic", _ => Math.Abs(700 / settings.Divisor + settings.Text.Length));
        model.Measure("grown", () => grown.Value);
        model.Measure("deviation", wave.Deviation);
        if (settings.Noisy)
        {
            var noise = model.State<double>("noise");
            model.Rule("noise", _ => noise.Value = model.Random("noise").Normal());
            model.Measure("noise", () => noise.Value);
        }
    }

    public sealed record Settings
    {
        [Parameter]
        public int Divisor { get; init; } = 1;

        [Parameter]
        public bool Forgetful { get; init; }

        [Parameter]
        public bool Noisy { get; init; }

        internal string Text => Forgetful ? null : "";
    }
}
