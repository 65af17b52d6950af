namespace Angio.Scenarios;

/// <summary>Where the soliton of <see cref="StochasticTips"/> starts.</summary>
public enum SolitonStart
{
    /// <summary>At the published position, speed and size.</summary>
    Paper,

    /// <summary>At the peak of the ensemble's density.</summary>
    Fitted,
}

/// <summary>How the soliton of <see cref="StochasticTips"/> sees the ensemble's fields.</summary>
public enum SolitonCoefficients
{
    /// <summary>As they were at its start.</summary>
    Frozen,

    /// <summary>As they are in each step.</summary>
    Live,
}

/// <summary>The parameters of <see cref="StochasticTips"/>.</summary>
public record StochasticTipsSettings
{
    /// <summary>beta, the rate at which a tip's velocity relaxes.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double Friction { get; init; } = 5.88;

    /// <summary>delta1, the pull of the growth factor.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Chemotaxis { get; init; } = 0.255;

    /// <summary>delta2, the pull of fibronectin.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Haptotaxis { get; init; } = 0.085;

    /// <summary>Gamma1: how much a high level of growth factor weakens its pull.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TafSaturation { get; init; } = 1;

    /// <summary>The diffusion coefficient of the growth factor.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TafDiffusion { get; init; } = 0.0045;

    /// <summary>Its uptake, for a unit flux of tips.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TafUptake { get; init; } = 0.002;

    /// <summary>The rate at which tips lay fibronectin.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double FnProduction { get; init; } = 0.04;

    /// <summary>The rate at which the enzyme degrades it.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double FnDegradation { get; init; } = 0.1;

    /// <summary>The diffusion coefficient of the matrix-degrading enzyme.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double MdeDiffusion { get; init; } = 0.01;

    /// <summary>The rate at which tips release it.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double MdeProduction { get; init; } = 1e-6;

    /// <summary>Its decay rate.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double MdeDecay { get; init; } = 3;

    /// <summary>A, the branching rate in saturating growth factor.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double BranchingRate { get; init; } = 22.42;

    /// <summary>The chance of branching in a step, over the rate times the step.</summary>
    [Parameter(Min = 0, Origin = "calibrated")]
    public double BranchingFactor { get; init; } = 2.5;

    /// <summary>sigma_v: each component of a new tip's velocity has half its square as variance.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double BirthVelocitySpread { get; init; } = 0.08;

    /// <summary>The mean heading of a new tip, from the x axis.</summary>
    [Parameter("rad", Min = -Math.PI, Max = Math.PI, Origin = "paper")]
    public double BirthAngle { get; init; } = Math.PI / 10;

    /// <summary>The tips on the parent vessel at the start.</summary>
    [Parameter(Min = 1, Origin = "paper", Initial = true)]
    public int InitialTips { get; init; } = 20;

    /// <summary>a, the growth factor's level and slope at the tumour.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TafAmplitude { get; init; } = 1.1;

    /// <summary>b, its width across the gap.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double TafWidth { get; init; } = 0.3;

    /// <summary>c, its initial reach along the gap.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double TafLength { get; init; } = 1.5;

    /// <summary>d^2, the square of fibronectin's initial reach.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double FnLengthSquared { get; init; } = 0.45;

    /// <summary>The width along x over which a tip acts on the fields.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double KernelWidthX { get; init; } = 0.15;

    /// <summary>The same along y.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double KernelWidthY { get; init; } = 0.05;

    /// <summary>Whether a tip ends where it crosses a vessel.</summary>
    [Parameter(Origin = "paper")]
    public bool Anastomosis { get; init; } = true;

    /// <summary>The run ends when a replica has more active tips than this.</summary>
    [Parameter(Min = 1, Origin = "chosen")]
    public int TipLimit { get; init; } = 5000;

    /// <summary>Whether the soliton's equations are solved beside the ensemble, from time 0.2.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public bool Soliton { get; init; }

    /// <summary>Gamma, the soliton's anastomosis coefficient; the tips do not use it.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double SolitonAnastomosis { get; init; } = 0.109;

    /// <summary>Where the soliton's first position, speed and size come from.</summary>
    [Parameter(Origin = "paper")]
    public SolitonStart SolitonStart { get; init; }

    /// <summary>Whether its coefficients follow the ensemble's fields.</summary>
    [Parameter(Origin = "chosen")]
    public SolitonCoefficients SolitonCoefficients { get; init; }

    /// <summary>The number of independent networks.</summary>
    [Parameter(Min = 1, Max = 100_000, Origin = "paper", Initial = true)]
    public int Replicas { get; init; } = 400;

    /// <summary>The length of the run, in units of 50 h.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TEnd { get; init; } = 0.72;

    /// <summary>The width of a voxel, in units of 2 mm.</summary>
    [Parameter(Min = 0.004, Max = 0.1, Origin = "paper", Initial = true)]
    public double Dx { get; init; } = 0.02;

    /// <summary>The longest step of tips and fields.</summary>
    [Parameter(Min = 1e-6, Max = 0.01, Origin = "chosen")]
    public double Dt { get; init; } = 0.0025;

    /// <summary>The time between rows of the series.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double OutputInterval { get; init; } = 0.04;
}
