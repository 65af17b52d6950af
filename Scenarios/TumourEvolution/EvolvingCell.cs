using Angio.Agents;

namespace Angio.Scenarios;

internal enum SiteKind : byte
{
    Living = 1,
    Dying,
    OpenVessel,
    BlockedVessel,
}

/// <summary>A cell or a vessel of the evolving tissue.</summary>
internal record struct EvolvingCell(SiteKind Kind, bool Mutates, double TargetVolume, Genome Traits)
{
    public double Hypoxia { get; set; }

    public double Ros { get; set; }

    /// <summary>The glucose taken up in the latest step, U.</summary>
    public double Uptake { get; set; }

    /// <summary>The part of it that was respired, R.</summary>
    public double Respired { get; set; }

    public readonly bool IsVessel => Kind >= SiteKind.OpenVessel;

    /// <summary>Eq. 12.</summary>
    public readonly double Energy(double atpRespiration) => atpRespiration * Respired + 2 * (Uptake - Respired);
}

/// <summary>The ten heritable traits of Table 1.</summary>
internal readonly record struct Genome(
    double Stiffness,
    double DivisionVolume,
    double CellAdhesion,
    double MatrixAdhesion,
    double ChiGlucose,
    double ChiOxygen,
    double ChiLactate,
    double GrowthSignal,
    double HifThreshold,
    double RosThreshold
)
{
    public static readonly Trait Signal = new(25, 0, 2500);
    private static readonly Trait Attraction = new(0.1, -20, 20);

    public static Genome Founder(TumourEvolutionSettings s) =>
        new(
            s.Stiffness,
            s.DivisionVolume,
            s.CellAdhesion,
            s.MatrixAdhesion,
            s.ChiGlucose,
            s.ChiOxygen,
            s.ChiLactate,
            s.GrowthSignal,
            s.HifThreshold,
            s.RosThreshold
        );

    public Genome Mutated(TumourEvolutionSettings s, ref KeyedRandom random)
    {
        double Passed(double value, Trait trait, ref KeyedRandom own) =>
            own.Chance(s.MutationRate) ? trait.Mutated(value, ref own) : value;
        double signal = Passed(GrowthSignal, Signal, ref random);
        return s.GrowthSignalOnly
            ? this with
            {
                GrowthSignal = signal,
            }
            : new Genome(
                Passed(Stiffness, new(0.2, 0, 200), ref random),
                Passed(DivisionVolume, new(1, 10, 200), ref random),
                Passed(CellAdhesion, new(0.1, 0, 100), ref random),
                Passed(MatrixAdhesion, new(0.1, 0, 50), ref random),
                Passed(ChiGlucose, Attraction, ref random),
                Passed(ChiOxygen, Attraction, ref random),
                Passed(ChiLactate, Attraction, ref random),
                signal,
                Passed(HifThreshold, new(0.001, 1e-4, 10), ref random),
                Passed(RosThreshold, new(0.01, 1e-4, 100), ref random)
            );
    }
}
