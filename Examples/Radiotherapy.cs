using Angio;
using Angio.Agents;
using Angio.Scenarios;

namespace MyModels;

[Scenario("radiotherapy", "Daily fractions of radiation for the vascular tumour")]
public class Radiotherapy : Scenario<Radiotherapy.Settings>
{
    public record Settings : VascularTumourSettings
    {
        public Settings() { }

        public Settings(VascularTumourSettings tumour)
            : base(tumour) { }

        /// <summary>The dose of one fraction.</summary>
        [Parameter("Gy", Min = 0)]
        public double Dose { get; init; } = 2;

        /// <summary>The number of fractions, given one a day from treatment_day.</summary>
        [Parameter(Min = 0)]
        public int Fractions { get; init; } = 5;

        /// <summary>The linear coefficient of cell kill.</summary>
        [Parameter("1/Gy", Min = 0)]
        public double Alpha { get; init; } = 0.3;

        /// <summary>The quadratic coefficient of cell kill.</summary>
        [Parameter("1/Gy^2", Min = 0)]
        public double Beta { get; init; } = 0.03;

        /// <summary>The oxygen enhancement ratio: a hypoxic cell feels the dose divided by this.</summary>
        [Parameter(Min = 1)]
        public double OxygenRatio { get; init; } = 3;
    }

    public override IEnumerable<Preset<Settings>> Presets =>
        new VascularTumour().Presets.Select(preset => new Preset<Settings>(
            preset.Name,
            preset.Summary,
            new(preset.Settings)
        ));

    protected override void Compose(Model model, Settings settings)
    {
        new VascularTumour().Include(model, settings);
        var times = Enumerable.Range(0, settings.Fractions).Select(day => Days(settings.TreatmentDay + day));
        model.Find<Cells<StateMachine<TumourPhase>>>("tumour").Rule("radiation", Irradiate).At(times).Before("cycle");

        void Irradiate(ref Cell cell, ref StateMachine<TumourPhase> phase)
        {
            var dose = phase.State == TumourPhase.Hypoxic ? settings.Dose / settings.OxygenRatio : settings.Dose;
            var survival = Math.Exp(-settings.Alpha * dose - settings.Beta * dose * dose);
            if (phase.State != TumourPhase.Dead && cell.Random.Chance(1 - survival))
            {
                phase.Enter(TumourPhase.Dead);
            }
        }
    }
}
