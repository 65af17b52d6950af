namespace Angio.Scenarios;

/// <summary>What chooses the dose in <see cref="AntiangiogenicControl"/>.</summary>
public enum ControlLaw
{
    /// <summary>Nothing: the dose is constant.</summary>
    None,

    /// <summary>A controller that knows the tumour's parameters.</summary>
    Exact,

    /// <summary>A controller that estimates them, and searches for the best target.</summary>
    Adaptive,
}

/// <summary>The parameters of <see cref="AntiangiogenicControl"/>.</summary>
public record AntiangiogenicControlSettings
{
    private const string Table = "paper, Table 1";

    /// <summary>What chooses the dose.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public ControlLaw Controller { get; init; } = ControlLaw.Adaptive;

    /// <summary>The tumour's growth rate.</summary>
    [Parameter("1/day", Min = 0, Origin = Table)]
    public double Alpha { get; init; } = 1.08;

    /// <summary>The rate at which the tumour stimulates its vessels.</summary>
    [Parameter("1/day", Above = 0, Origin = Table)]
    public double B { get; init; } = 0.243;

    /// <summary>The rate at which it inhibits them, per unit of its surface.</summary>
    [Parameter("1/(day mm^2)", Above = 0, Origin = Table)]
    public double D { get; init; } = 3.63e-4;

    /// <summary>G, the rate at which the drug removes vessels.</summary>
    [Parameter("1/(day conc)", Above = 0, Origin = Table)]
    public double Kill { get; init; } = 1.3;

    /// <summary>s, the drug's effect for a unit of concentration.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double Effect { get; init; } = 0.8;

    /// <summary>m, the rate at which the drug leaves the plasma.</summary>
    [Parameter("1/day", Min = 0, Origin = "paper")]
    public double Clearance { get; init; } = 1;

    /// <summary>h, the rate at which a dose enters it.</summary>
    [Parameter("1/day", Above = 0, Origin = "paper")]
    public double Absorption { get; init; } = 1;

    /// <summary>p(0), the tumour's volume at the start.</summary>
    [Parameter("mm^3", Above = 0, Origin = "paper", Initial = true)]
    public double InitialVolume { get; init; } = 10000;

    /// <summary>q(0), the volume that its vessels can support at the start.</summary>
    [Parameter("mm^3", Above = 0, Origin = "paper", Initial = true)]
    public double InitialCapacity { get; init; } = 12000;

    /// <summary>u, the constant dose where there is no controller.</summary>
    [Parameter("conc", Min = 0, Origin = "paper")]
    public double Dose { get; init; }

    /// <summary>The least dose that a controller can give.</summary>
    [Parameter("conc", Origin = "chosen")]
    public double? DoseMin { get; init; }

    /// <summary>The greatest dose that a controller can give.</summary>
    [Parameter("conc", Origin = "chosen")]
    public double? DoseMax { get; init; }

    /// <summary>w, the weight of the capacity's error in the Lyapunov function.</summary>
    [Parameter("(conc/mm^3)^2", Min = 0, Origin = "paper, implicitly")]
    public double CouplingWeight { get; init; } = 1;

    /// <summary>The exact controller's gain on the error in capacity.</summary>
    [Parameter("1/day", Min = 0, Origin = "paper")]
    public double K1 { get; init; } = 0.1;

    /// <summary>Its gain on the error in concentration.</summary>
    [Parameter("1/day", Min = 0, Origin = "paper")]
    public double K2 { get; init; } = 10;

    /// <summary>The adaptive controller's gain on the error in capacity.</summary>
    [Parameter("conc", Min = 0, Origin = "paper")]
    public double Ka1 { get; init; } = 10;

    /// <summary>Its gain on the error in concentration.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Ka2 { get; init; } = 5;

    /// <summary>The rate at which it adapts to the vessels' parameters.</summary>
    [Parameter("mixed", Min = 0, Origin = "paper")]
    public double Gamma1 { get; init; } = 1e-12;

    /// <summary>The rate at which it adapts to the drug's parameters.</summary>
    [Parameter("mixed", Min = 0, Origin = "paper")]
    public double Gamma2 { get; init; } = 1e-12;

    /// <summary>The rate of the estimator's filter.</summary>
    [Parameter("1/day", Above = 0, Origin = "paper")]
    public double Beta { get; init; } = 0.05;

    /// <summary>The capacity that the search aims at first.</summary>
    [Parameter("mm^3", Above = 0, Origin = "paper", Initial = true)]
    public double FirstTarget { get; init; } = 7500;

    /// <summary>The frequency of the filter that smooths the target.</summary>
    [Parameter("1/day", Above = 0, Origin = "chosen")]
    public double FilterOmega { get; init; } = 0.2;

    /// <summary>The lag of the derivative of the desired concentration.</summary>
    [Parameter("day", Above = 0, Origin = "chosen")]
    public double DerivativeTau { get; init; } = 0.01;

    /// <summary>How far the target moves for a unit slope of the cost.</summary>
    [Parameter("mm^3", Min = 0, Origin = "chosen")]
    public double DescentStep { get; init; } = 4000;

    /// <summary>How close volume, capacity and target must be before the target moves.</summary>
    [Parameter("mm^3", Min = 0, Origin = "chosen")]
    public double SettleTolerance { get; init; } = 10;

    /// <summary>The slope of the cost below which the search ends.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public double GradientTolerance { get; init; } = 1e-3;

    /// <summary>The Runge-Kutta step.</summary>
    [Parameter("day", Min = 1e-9, Origin = "chosen")]
    public double Dt { get; init; } = 1e-3;

    /// <summary>The length of the run.</summary>
    [Parameter("day", Min = 0, Origin = "paper")]
    public double Days { get; init; } = 400;
}
