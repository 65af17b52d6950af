namespace Angio.Scenarios;

/// <summary>The tumours of <see cref="CapillaryContinuum"/>.</summary>
public enum TumourShape
{
    /// <summary>All along the far side.</summary>
    Line,

    /// <summary>A small disc in the middle of the far side.</summary>
    Circle,
}

/// <summary>How the drug of <see cref="CapillaryContinuum"/> is given.</summary>
public enum DrugDelivery
{
    /// <summary>Not at all.</summary>
    None,

    /// <summary>All at once, each day.</summary>
    Bolus,

    /// <summary>At a constant rate.</summary>
    Infusion,
}

/// <summary>The parameters of <see cref="CapillaryContinuum"/>.</summary>
public record CapillaryContinuumSettings
{
    private const string Mouse = "chosen: a typical mouse";

    /// <summary>The random motility of endothelial cells. Like the other pure numbers, it is in units of 2 mm and 1.5 days.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double BetaE { get; init; } = 0.00035;

    /// <summary>Their chemotaxis towards the angiogenic factor.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double BetaC1 { get; init; } = 0.38;

    /// <summary>How much a high level of the factor weakens it.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double BetaC2 { get; init; } = 0.6;

    /// <summary>Their haptotaxis towards fibronectin.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double BetaH { get; init; } = 0.34;

    /// <summary>The rate at which they make fibronectin.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double XiP { get; init; } = 0.05;

    /// <summary>The rate at which they take it up.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double XiU { get; init; } = 0.1;

    /// <summary>The rate at which they take up the factor.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double PhiU { get; init; } = 0.1;

    /// <summary>Their division rate, for a unit of factor above the threshold.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double BetaR { get; init; } = 7.2;

    /// <summary>Their death rate.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double BetaD { get; init; } = 0.72;

    /// <summary>The level of the factor below which they do not divide.</summary>
    [Parameter(Min = 0, Origin = "Chaplain and Stuart (1993)")]
    public double TafThreshold { get; init; } = 0.2;

    /// <summary>The source of the factor.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public TumourShape Tumour { get; init; }

    /// <summary>How endostatin is given.</summary>
    [Parameter(Origin = "paper")]
    public DrugDelivery Dosing { get; init; }

    /// <summary>The daily dose.</summary>
    [Parameter("mg/kg/day", Min = 0, Origin = "paper")]
    public double Dose { get; init; } = 20;

    /// <summary>The volume of plasma cleared of the drug.</summary>
    [Parameter("L/s", Above = 0, Origin = "paper")]
    public double Clearance { get; init; } = 5.54e-5;

    /// <summary>The drug's molar mass.</summary>
    [Parameter("g/mol", Above = 0, Origin = "paper")]
    public double MolarMass { get; init; } = 22000;

    /// <summary>The mass of the animal.</summary>
    [Parameter("kg", Above = 0, Origin = Mouse)]
    public double BodyMass { get; init; } = 0.02;

    /// <summary>The volume of its plasma.</summary>
    [Parameter("L", Above = 0, Origin = Mouse)]
    public double PlasmaVolume { get; init; } = 1e-3;

    /// <summary>The share of division that the drug can block.</summary>
    [Parameter(Min = 0, Max = 1, Origin = "chosen: the paper's upper bound")]
    public double InhibitionMax { get; init; } = 1;

    /// <summary>The concentration of half that effect.</summary>
    [Parameter("mol/L", Above = 0, Origin = "calibrated")]
    public double Ic50 { get; init; } = 3e-10;

    /// <summary>The age at which a tip can branch.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public double BranchAge { get; init; } = 0.5;

    /// <summary>Its branching rate at the tumour.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public double BranchRate { get; init; } = 4;

    /// <summary>Tips rest while the endothelial mass is below this share of its initial value.</summary>
    [Parameter(Min = 0, Origin = "calibrated")]
    public double SupplyThreshold { get; init; } = 0.25;

    /// <summary>The number of independent networks of sprouts that grow in the same fields.</summary>
    [Parameter(Min = 0, Max = 1000, Origin = "chosen", Initial = true)]
    public int Networks { get; init; } = 1;

    /// <summary>Voxels along each side.</summary>
    [Parameter(Min = 20, Max = 10_000, Origin = "paper", Initial = true)]
    public int Grid { get; init; } = 200;

    /// <summary>The length of the run.</summary>
    [Parameter("day", Min = 0, Origin = "paper")]
    public double Days { get; init; } = 20;
}
