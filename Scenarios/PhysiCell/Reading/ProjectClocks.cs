using System.Globalization;
using System.Numerics;

namespace Angio.Scenarios;

/// <summary>PhysiCell's three clocks, in minutes. The model's step is the longest on which both slow ones, the saves and the end all fall.</summary>
internal sealed class ProjectClocks
{
    private const double MostSubSteps = 1e9;

    public ProjectClocks(Model model, SettingsNode root, PhysiCellSettings settings)
    {
        var overall = root["overall"];
        overall.Ignore("time_units", "space_units", "dt_intracellular");
        Diffusion = overall["dt_diffusion"].Positive(initial: true) ?? 0.01;
        Mechanics = overall["dt_mechanics"].Positive(initial: true) ?? 0.1;
        double phenotype = overall["dt_phenotype"].Positive(initial: true) ?? 6;
        double? end = overall["max_time"].Number();
        double? interval = root["save"]["full_data"]["interval"].Number();
        End = settings.MaxTime ?? end ?? throw overall["max_time"].Missing();
        SaveInterval = settings.SaveInterval ?? (interval > 0 ? interval.Value : Math.Max(End, Diffusion));

        // A slow clock fires once its time, less half a diffusion step, has passed.
        long SubSteps(double time) => (long)Math.Max(Math.Floor(time / Diffusion + 0.5), 1);
        if (Math.Max(Mechanics, phenotype) / Diffusion > MostSubSteps)
        {
            throw overall["dt_diffusion"].Error("it is too short beside the other steps");
        }

        double[] times = [Mechanics, phenotype, SaveInterval, End > 0 ? End : phenotype];
        int longest = (int)times.Select(time => (BigInteger)SubSteps(time)).Aggregate(BigInteger.GreatestCommonDivisor);

        // The slow clocks count steps, so a fork keeps the step.
        SubStepsInStep = int.Parse(
            model.Remember("sub-steps", () => longest.ToString(CultureInfo.InvariantCulture)),
            CultureInfo.InvariantCulture
        );
        if (longest % SubStepsInStep != 0)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"A fork keeps the step of {Step} min, so its end and its interval of saves must be multiples of that."
                )
            );
        }

        MechanicsEvery = (int)(SubSteps(Mechanics) / SubStepsInStep);
        PhenotypeEvery = (int)(SubSteps(phenotype) / SubStepsInStep);
    }

    public double Diffusion { get; }

    /// <summary>As the XML has it. PhysiCell moves cells by this even where the clock fires at another interval.</summary>
    public double Mechanics { get; }

    public double End { get; }

    public double SaveInterval { get; }

    public int SubStepsInStep { get; }

    public int MechanicsEvery { get; }

    public int PhenotypeEvery { get; }

    public double Step => Math.Round(SubStepsInStep * Diffusion, 14);

    /// <summary>Whether this step of mechanics is the last before an update of phenotypes.</summary>
    public bool ComesBeforePhenotype(long step) => (step + MechanicsEvery) / PhenotypeEvery > step / PhenotypeEvery;
}
