namespace Angio.Scenarios;

/// <summary>Which founders of <see cref="TumourEvolution"/> can mutate.</summary>
public enum MutantFounders
{
    /// <summary>Every cell.</summary>
    All,

    /// <summary>One cell beside a vessel.</summary>
    OneNear,

    /// <summary>One cell as far from the vessels as can be.</summary>
    OneFar,
}

/// <summary>How the chance that a vessel opens or closes changes in <see cref="TumourEvolution"/>.</summary>
public enum VesselSwitching
{
    /// <summary>It does not.</summary>
    Constant,

    /// <summary>It falls by a factor of 0.999876 a step, to 0.001.</summary>
    Worsening,

    /// <summary>It goes from 0.001 to its full value with the share of the lattice that cells cover.</summary>
    DensityFeedback,
}

/// <summary>The parameters of <see cref="TumourEvolution"/>.</summary>
public record TumourEvolutionSettings
{
    private const string Table = "paper, Table 1";
    private const string Calibrated = "calibrated";

    /// <summary>Tiles along each side. A tile is 100 x 100 sites of 2 um, with one vessel.</summary>
    [Parameter(Min = 1, Max = 100, Origin = "paper", Initial = true)]
    public int Tiles { get; init; } = 2;

    /// <summary>The founders' lambda: how firmly a cell keeps its target area.</summary>
    [Parameter("energy/site", Min = 0, Max = 200, Origin = Table, Initial = true)]
    public double Stiffness { get; init; } = 25;

    /// <summary>The founders' area at division.</summary>
    [Parameter("sites", Min = 10, Max = 200, Origin = Table, Initial = true)]
    public double DivisionVolume { get; init; } = 50;

    /// <summary>The founders' adhesion to cells.</summary>
    [Parameter("energy", Min = 0, Max = 100, Origin = Table, Initial = true)]
    public double CellAdhesion { get; init; } = 99;

    /// <summary>The founders' adhesion to the medium.</summary>
    [Parameter("energy", Min = 0, Max = 50, Origin = Table, Initial = true)]
    public double MatrixAdhesion { get; init; } = 49.5;

    /// <summary>The founders' attraction to glucose.</summary>
    [Parameter("energy", Min = -20, Max = 20, Origin = Table, Initial = true)]
    public double ChiGlucose { get; init; }

    /// <summary>The founders' attraction to oxygen.</summary>
    [Parameter("energy", Min = -20, Max = 20, Origin = Table, Initial = true)]
    public double ChiOxygen { get; init; }

    /// <summary>The founders' attraction to lactate.</summary>
    [Parameter("energy", Min = -20, Max = 20, Origin = Table, Initial = true)]
    public double ChiLactate { get; init; }

    /// <summary>The founders' N0, which scales their uptake of glucose.</summary>
    [Parameter(Min = 0, Max = 2500, Origin = Table, Initial = true)]
    public double GrowthSignal { get; init; } = 250;

    /// <summary>The oxygen level at which a founder is half hypoxic.</summary>
    [Parameter(Min = 1e-4, Max = 10, Origin = Table, Initial = true)]
    public double HifThreshold { get; init; } = 0.1;

    /// <summary>The level of reactive oxygen species at which a founder is half hypoxic.</summary>
    [Parameter(Min = 1e-4, Max = 100, Origin = Table, Initial = true)]
    public double RosThreshold { get; init; } = 0.5;

    /// <summary>The chance that a trait mutates in a daughter.</summary>
    [Parameter(Min = 0, Max = 1, Origin = "paper")]
    public double MutationRate { get; init; } = 0.1;

    /// <summary>Whether the other nine traits are fixed.</summary>
    [Parameter(Origin = "paper, S1 Fig")]
    public bool GrowthSignalOnly { get; init; }

    /// <summary>Which founders, with their offspring, can mutate.</summary>
    [Parameter(Origin = "paper, Fig. 3", Initial = true)]
    public MutantFounders Mutants { get; init; }

    /// <summary>P, the chance that a vessel opens or closes in a step. A small one makes the supply erratic.</summary>
    [Parameter("1/min", Min = 0, Max = 1, Origin = "paper")]
    public double SwitchProbability { get; init; } = 0.5;

    /// <summary>How P changes during the run.</summary>
    [Parameter(Origin = "paper, Fig. 6")]
    public VesselSwitching Switching { get; init; }

    /// <summary>The time from which all vessels stay blocked.</summary>
    [Parameter("min", Min = 0, Origin = "chosen")]
    public double? BlackoutAt { get; init; }

    /// <summary>The chance that a cell starts dying in a step.</summary>
    [Parameter("1/min", Min = 0, Max = 1, Origin = "paper")]
    public double DeathProbability { get; init; } = 0.001;

    /// <summary>The share of reactive oxygen species lost in a step.</summary>
    [Parameter("1/min", Min = 0, Max = 1, Origin = "paper")]
    public double RosDecay { get; init; } = 0.1;

    /// <summary>The energy from respiring a unit of glucose; fermenting it gives 2.</summary>
    [Parameter(Above = 2, Origin = "paper")]
    public double AtpRespiration { get; init; } = 38;

    /// <summary>The contact energy of cells without adhesion; against medium it is half this.</summary>
    [Parameter("energy", Min = 0, Origin = "inferred from Table 1")]
    public double ContactMax { get; init; } = 100;

    /// <summary>The diffusion coefficient of glucose.</summary>
    [Parameter("site^2/min", Min = 0, Origin = "chosen, against the paper")]
    public double DGlucose { get; init; } = 15;

    /// <summary>The diffusion coefficient of oxygen.</summary>
    [Parameter("site^2/min", Min = 0, Origin = "paper")]
    public double DOxygen { get; init; } = 150;

    /// <summary>The diffusion coefficient of lactate.</summary>
    [Parameter("site^2/min", Min = 0, Origin = "paper")]
    public double DLactate { get; init; } = 150;

    /// <summary>How readily a copy that raises the energy is accepted.</summary>
    [Parameter("energy", Above = 0, Origin = Calibrated)]
    public double Temperature { get; init; } = 1.5;

    /// <summary>Vm, the greatest uptake of glucose for a unit of growth signal.</summary>
    [Parameter("amount/min", Min = 0, Origin = Calibrated)]
    public double UptakeMax { get; init; } = 1e-4;

    /// <summary>K, the glucose level of half that uptake.</summary>
    [Parameter(Above = 0, Origin = Calibrated)]
    public double UptakeHalf { get; init; } = 0.001;

    /// <summary>Q, what a site holds at the level of blood.</summary>
    [Parameter("amount/site", Above = 0, Origin = Calibrated)]
    public double SiteCapacity { get; init; } = 7.5;

    /// <summary>The gain in target area from a unit of spare energy.</summary>
    [Parameter("sites/energy", Min = 0, Origin = Calibrated)]
    public double GrowthEfficiency { get; init; } = 0.8;

    /// <summary>The energy that a cell needs to keep its size.</summary>
    [Parameter("energy/min", Min = 0, Origin = Calibrated)]
    public double BasalCost { get; init; } = 0.65;

    /// <summary>How strongly pressure holds growth back.</summary>
    [Parameter("1/(site min)", Min = 0, Origin = Calibrated)]
    public double PressureFeedback { get; init; } = 0.005;

    /// <summary>The steepness of the response to oxygen.</summary>
    [Parameter(Above = 0, Max = 20, Origin = Calibrated)]
    public double HillOxygen { get; init; } = 4;

    /// <summary>The steepness of the response to reactive oxygen species.</summary>
    [Parameter(Above = 0, Max = 20, Origin = Calibrated)]
    public double HillRos { get; init; } = 8;

    /// <summary>The rate at which a dying cell's target area falls.</summary>
    [Parameter("sites/min", Above = 0, Origin = "chosen")]
    public double DeathShrinkRate { get; init; } = 1;

    /// <summary>How long metabolism and the fields settle before cells move and grow.</summary>
    [Parameter("min", Min = 0, Origin = "chosen", Initial = true)]
    public int WarmUp { get; init; } = 3000;

    /// <summary>The length of the run; a Monte Carlo step is a minute.</summary>
    [Parameter("min", Min = 0, Origin = "paper")]
    public double Minutes { get; init; } = 1e5;
}
