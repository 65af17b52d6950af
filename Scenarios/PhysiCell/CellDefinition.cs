using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>How a phase ends: at a rate per minute, or after one over that.</summary>
internal readonly record struct PhaseEnd(double Rate, bool IsFixed = false);

/// <summary>One of PhysiCell's cycles.</summary>
/// <param name="Code">Its code.</param>
/// <param name="PhaseCodes">Its phases' codes in output.</param>
/// <param name="Ends">How they end by default.</param>
/// <param name="DoublesOnEntering">The phase on entering which a cell's target volume doubles.</param>
/// <param name="DividesOnLeaving">The phase on leaving which it divides.</param>
internal sealed record CycleModel(
    int Code,
    int[] PhaseCodes,
    PhaseEnd[] Ends,
    int DoublesOnEntering,
    int DividesOnLeaving
)
{
    private static readonly CycleModel[] All =
    [
        new(0, [3, 0, 1], [new(1 / 217.2), new(1 / 780.0, true), new(1 / 150.0, true)], 1, 1),
        new(1, [3, 2], [new(1 / 275.4), new(1 / 930.0, true)], 1, 1),
        new(2, [4, 10, 11], [new(0.00324), new(0.00208), new(0.00333)], 1, 2),
        new(5, [14], [new(0.0432 / 60)], 0, 0),
        new(6, [4, 10, 12, 13], [new(0.00335), new(0.00208), new(0.00417), new(0.0167)], 1, 3),
        new(7, [18, 17], [new(1 / 275.4), new(1 / 930.0, true)], 1, 1),
    ];

    public static CycleModel? WithCode(int code) => Array.Find(All, model => model.Code == (code is 3 or 4 ? 5 : code));
}

/// <summary>A death's rates of change of volume, per minute.</summary>
internal sealed record DeathRates(
    double Fluid = 3.0 / 60,
    double LysedFluid = 0.05 / 60,
    double Cytoplasm = 1.0 / 60,
    double Nucleus = 0.35 / 60,
    double BurstsAt = 2
)
{
    public VolumeGrowth Growth(bool isLysed, double fluidFraction) =>
        new(isLysed ? LysedFluid : Fluid, Nucleus, Cytoplasm, fluidFraction) { Stepping = Stepping.Uncontrolled };
}

internal enum Steering
{
    None,
    ByOneGradient,
    ByGradients,
    ByDirectionsOfGradients,
}

/// <summary>A type of cell. It begins with PhysiCell's built-in values.</summary>
internal sealed record CellDefinition
{
    public CellDefinition(BehaviourLayout layout, int customs)
    {
        Layout = layout;
        Values = new double[layout.Count];
        Conserves = new bool[customs];
        this[Behaviour.Apoptosis] = 0.00319 / 60;
        this[Behaviour.Adhesion] = 0.4;
        this[Behaviour.ElasticConstant] = 0.01;
        this[Behaviour.AdhesionDistance] = 1.25;
        this[Behaviour.Repulsion] = 10;
        this[Behaviour.MembraneAdhesion] = 4;
        this[Behaviour.MembraneRepulsion] = 100;
        this[Behaviour.MostAttachments] = 12;
        this[Behaviour.AttackDuration] = 30;
        SetAll(
            1,
            Behaviour.Speed,
            Behaviour.Persistence,
            Behaviour.Movable,
            Behaviour.AttackDamage,
            Behaviour.Affinity,
            Behaviour.Immunogenicity
        );
        UseCycle(Cycle, keepsRates: false);
    }

    public BehaviourLayout Layout { get; }

    /// <summary>The base value of each behaviour.</summary>
    public double[] Values { get; private init; }

    /// <summary>Which custom data are conserved.</summary>
    public bool[] Conserves { get; private init; }

    public CycleModel Cycle { get; private set; } = CycleModel.WithCode(0)!;

    public bool[] HasFixedPhase { get; private set; } = [];

    public bool DividesAsymmetrically { get; set; }

    public DeathRates Apoptosis { get; set; } = new(LysedFluid: 0);

    public DeathRates Necrosis { get; set; } = new(0.67 / 60, 0.05 / 60, 0.0032 / 60, 0.013 / 60);

    public VolumeGrowth Growth { get; set; } =
        new(3.0 / 60, 0.33 / 60, 0.27 / 60, 0.75) { Stepping = Stepping.Uncontrolled };

    public double Volume { get; set; } = 2494;

    public double NuclearVolume { get; set; } = 540;

    public bool IsMotile { get; set; }

    public bool CrawlsInPlane { get; set; }

    public Steering Steering { get; set; }

    public int Cue { get; set; }

    public int CueDirection { get; set; } = 1;

    public Distribution[] Distributions { get; set; } = [];

    public CellVolume FirstVolume =>
        new(
            Growth.FluidFraction * Volume,
            (1 - Growth.FluidFraction) * NuclearVolume,
            (1 - Growth.FluidFraction) * (Volume - NuclearVolume)
        );

    public double CytoplasmPerNucleus => (Volume - NuclearVolume) / (NuclearVolume + 1e-16);

    public double this[Behaviour kind, int member = 0]
    {
        get => Values[Layout[kind, member]];
        set => Values[Layout[kind, member]] = value;
    }

    public CellDefinition Child() =>
        this with
        {
            Values = [.. Values],
            Conserves = [.. Conserves],
            HasFixedPhase = [.. HasFixedPhase],
            Distributions = [],
        };

    public void SetAll(double value, params Behaviour[] kinds)
    {
        foreach (int behaviour in Layout.All(kinds))
        {
            Values[behaviour] = value;
        }
    }

    public void UseCycle(CycleModel cycle, bool keepsRates)
    {
        Cycle = cycle;
        HasFixedPhase = [.. cycle.Ends.Select(end => end.IsFixed)];
        for (int phase = 0; phase < BehaviourLayout.MostPhases && !keepsRates; phase++)
        {
            this[Behaviour.CycleExit, phase] = cycle.Ends.ElementAtOrDefault(phase).Rate;
        }
    }
}
