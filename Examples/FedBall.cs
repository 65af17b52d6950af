using System.Numerics;
using Angio;
using Angio.Agents;
using Angio.Fields;

namespace MyModels;

[Scenario("fed-ball", "Starving cells call for vessels")]
public class FedBall : Scenario<FedBall.Settings>
{
    public record Settings : StarvingBall.Settings
    {
        /// <summary>The oxygen that a vessel's wall lets through.</summary>
        [Parameter("um/min", Min = 0)]
        public double Permeability { get; init; } = 20;
    }

    public override IEnumerable<Preset<Settings>> Presets =>
        [
            new("fed", "Vessels bring oxygen.", new()),
            new("dry", "They grow, but carry nothing.", new() { Permeability = 0 }),
        ];

    protected override IEnumerable<Check> Checks => [new("no starving", NothingSproutsUnlessCellsStarve)];

    protected override void Compose(Model model, Settings settings)
    {
        new StarvingBall().Include(model, settings);
        var oxygen = model.Find<Field>("oxygen");
        var vegf = model.Field("vegf").Diffusing(50).Decaying(0.002);
        model
            .Find<Cells<StarvingBall.State>>("tumour")
            .Secreting(vegf, rate: 20, when: state => state == StarvingBall.State.Starving);

        var vessels = model.Vessels("vessels");
        var parent = new VesselGeometry().Add(diameter: 20, new Vector3(-290, 250, 200), new Vector3(290, 250, 200));
        model.Initially(() => vessels.Add(parent.Cut(length: 10)));
        vessels.Sprout(
            "sprouting",
            vegf,
            new Sprouting
            {
                Rate = 1e-3,
                Threshold = 1e-3,
                TipDistance = 50,
                BranchDistance = 50,
                MaxAngle = 0.8,
                Taper = new(0.5, 6, 20),
            }
        );
        vessels.Elongate(
            "elongation",
            vegf,
            new Elongation
            {
                Speed = 0.15,
                SplitLength = 10,
                Persistence = 0.3,
                RandomWeight = 0.5,
            }
        );
        vessels.Fuse("anastomosis", new Anastomosis { Distance = 15, MinPathLength = 60 });
        oxygen.Reacting(settings.Permeability * vessels.WallDensity(segment => segment.IsNew) * (1 - oxygen));

        model.Measure("sprouts", () => vessels.Sprouts);
    }

    private void NothingSproutsUnlessCellsStarve(CheckContext check)
    {
        using var simulation = Start(Preset("fed") with { HypoxicBelow = 0 }, check.Options);
        simulation.Run(until: Days(2));
        check.Expect("sprouts", simulation.Measure("sprouts"), expected: 0, tolerance: 0, Origin.Analytic);
    }
}
