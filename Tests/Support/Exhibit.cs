using System.Numerics;
using Angio.Agents;
using Angio.Fields;

namespace Angio.Tests;

/// <summary>A scenario whose picture and numbers are known beforehand, and whose names would be markup if they were not kept as text.</summary>
[Scenario(Markup, Markup, TimeUnit = TimeUnit.Hour)]
internal sealed class Exhibit : Scenario<Exhibit.Settings>
{
    public const string Markup = "</script><b>{{script}}";

    public enum Side : byte
    {
        Left,
        Right,
    }

    public static Outcome Angio(params string[] arguments) =>
        Tool.Run(new ScenarioCatalogue(typeof(Exhibit).Assembly), arguments);

    /// <summary>Runs it for its ten steps, with these options, and gives the report's path.</summary>
    public static string RunIn(string folder, params string[] options)
    {
        Angio(["run", Markup, "--device", "cpu", "--out", folder, .. options]).Succeeded();
        return Path.Combine(folder, "report.html");
    }

    protected override void Compose(Model model, Settings settings)
    {
        model
            .Space(new Grid([.. Enumerable.Repeat(new Axis(-100, 100, 20), settings.Dimensions)]), unit: "um")
            .Clock(step: 1, until: 10);
        var signal = model.Field("signal").Decaying(0.01);
        model.Initially(() => signal.Fill((x, _, _) => x + 100));
        var cells = model.Cells<Side>(Markup, radius: 20, Placement.At(new Vector3(-50, 0, 0), new Vector3(50, 0, 0)));
        var vessels = model.Vessels("vessels");
        model.Initially(() =>
            vessels.Add(
                settings.Dimensions == 1 ? new() : new VesselGeometry().Add(10, new(-80, 60, 0), new(80, 60, 0))
            )
        );
        cells.Rule("sides", (ref cell, ref side) => side = cell.Position.X < 0 ? Side.Left : Side.Right);
        model.Dosing("drug", (2, 4));
        model
            .Rule("failure", _ => throw new InvalidOperationException("It was told to fail."))
            .When(() => model.Step >= settings.FailAt);
        model.Measure("volume", () => settings.Rate * model.Time + model.Random("noise").Uniform(), "mm^3");
        model.Measure(Markup, signal.Mean);
    }

    public sealed record Settings
    {
        [Parameter(Min = 1, Max = 3)]
        public int Dimensions { get; init; } = 3;

        [Parameter("mm^3/h")]
        public double Rate { get; init; } = 1;

        [Parameter]
        public int FailAt { get; init; } = 1000;

        [Parameter]
        public string Note { get; init; } = Markup;
    }
}
