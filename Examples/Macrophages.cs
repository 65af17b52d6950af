using Angio;
using Angio.Agents;
using Angio.Fields;
using Angio.Scenarios;

namespace MyModels;

[Scenario("macrophages", "vascular-tumour with macrophages that seek hypoxia and eat dead cells")]
public class Macrophages : Scenario<Macrophages.Settings>
{
    public record Settings
    {
        /// <summary>How fast a macrophage eats a dead cell that it touches.</summary>
        [Parameter("1/min", Min = 0)]
        public double EatingRate { get; init; } = 0.01;
    }

    protected override void Compose(Model model, Settings settings)
    {
        var tissue = new VascularTumour();
        tissue.Include(model, tissue.Preset());
        var tumour = model.Find<Cells<StateMachine<TumourPhase>>>("tumour");
        var vegf = model.Find<Field>("vegf");

        var macrophages = model.Cells<int>("macrophages", radius: 10, Placement.Anywhere(count: 500));
        macrophages.JoinMechanics("forces");
        macrophages.Crawl(
            "seeking",
            new()
            {
                Speed = 0.2,
                PersistenceTime = 30,
                Bias = 0.5,
                Taxis = [(vegf, 1)],
            }
        );
        macrophages.Meet(
            "eating",
            tumour,
            new() { Rate = (_, prey) => prey.State == TumourPhase.Dead ? settings.EatingRate : 0 },
            (ref _, ref meals, ref prey, ref _) =>
            {
                prey.Remove();
                meals++;
            }
        );
        model.Measure("eaten", () => macrophages.Sum(meals => meals), "cells");
    }
}
