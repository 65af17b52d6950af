namespace Angio.Scenarios;

/// <summary>The experiments of <see cref="MesoscopicAngiogenesis"/>.</summary>
public enum MesoscopicSetup
{
    /// <summary>A tumour at x = 0 draws vessels from the limbus at x = 1.</summary>
    Corneal,

    /// <summary>Tips only move, in a fixed gradient between closed ends.</summary>
    Closed,

    /// <summary>There are no cells, and the factor's molecules are counted.</summary>
    Molecules,
}

/// <summary>The parameters of <see cref="MesoscopicAngiogenesis"/>.</summary>
public record MesoscopicAngiogenesisSettings
{
    private const string Recalled = "recalled from Byrne and Chaplain (1995), not checked";

    /// <summary>The experiment.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public MesoscopicSetup Setup { get; init; }

    /// <summary>D, the tips' random motility.</summary>
    [Parameter(Min = 0, Origin = Recalled)]
    public double TipDiffusion { get; init; } = 0.001;

    /// <summary>chi, their response to the angiogenic factor.</summary>
    [Parameter(Min = 0, Origin = Recalled)]
    public double Chemotaxis { get; init; } = 0.4;

    /// <summary>a0, the rate at which vessels sprout.</summary>
    [Parameter(Min = 0, Origin = Recalled)]
    public double VesselSprouting { get; init; } = 50;

    /// <summary>a1, the rate at which tips branch above the threshold.</summary>
    [Parameter(Min = 0, Origin = Recalled)]
    public double TipBranching { get; init; } = 10;

    /// <summary>The rate at which tips take up the factor above the threshold.</summary>
    [Parameter(Min = 0, Origin = Recalled)]
    public double AfUptake { get; init; } = 10;

    /// <summary>The level of the factor above which tips branch.</summary>
    [Parameter(Min = 0, Origin = Recalled)]
    public double AfThreshold { get; init; } = 0.2;

    /// <summary>b1, the rate at which tips join vessels.</summary>
    [Parameter(Min = 0, Origin = Recalled)]
    public double TipVesselAnastomosis { get; init; } = 50;

    /// <summary>b2, the rate at which tips join each other.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public double TipTipAnastomosis { get; init; }

    /// <summary>The rate at which vessel cells are lost.</summary>
    [Parameter(Min = 0, Origin = Recalled)]
    public double Regression { get; init; } = 0.25;

    /// <summary>The diffusion coefficient of the factor.</summary>
    [Parameter(Above = 0, Origin = Recalled)]
    public double AfDiffusion { get; init; } = 1;

    /// <summary>Its decay rate.</summary>
    [Parameter(Min = 0, Origin = Recalled)]
    public double AfDecay { get; init; } = 1;

    /// <summary>The rate at which the parent vessel's supply of tips fades.</summary>
    [Parameter(Min = 0, Origin = Recalled)]
    public double LimbusDecay { get; init; } = 1.5;

    /// <summary>The vessel density that remains there.</summary>
    [Parameter(Min = 0, Max = 1, Origin = Recalled)]
    public double LimbusVessels { get; init; } = 0.05;

    /// <summary>1: every tip jumps at random. 2: only the net movement between two boxes happens.</summary>
    [Parameter(Min = 1, Max = 2, Origin = "chosen")]
    public int MovementCase { get; init; } = 2;

    /// <summary>The vessel cells that a jump leaves behind.</summary>
    [Parameter("cells", Min = 1, Origin = "chosen")]
    public int VesselsPerJump { get; init; } = 1;

    /// <summary>Omega, the number of tips per length at a density of 1.</summary>
    [Parameter("tips/length", Min = 1, Max = 1e12, Origin = "chosen", Initial = true)]
    public double SystemSize { get; init; } = 1000;

    /// <summary>The number of boxes, the first at x = 0 and the last at x = 1.</summary>
    [Parameter(Min = 3, Max = 100_000, Origin = "chosen", Initial = true)]
    public int Boxes { get; init; } = 51;

    /// <summary>The tips of the closed setup.</summary>
    [Parameter("tips", Min = 1, Origin = "chosen", Initial = true)]
    public int Tips { get; init; } = 1000;

    /// <summary>The box in which they start, from 0.</summary>
    [Parameter(Min = 0, Origin = "chosen", Initial = true)]
    public int StartBox { get; init; } = 25;

    /// <summary>The molecules held in the first box of the molecules setup.</summary>
    [Parameter("molecules", Min = 1, Origin = "paper", Initial = true)]
    public int AfSource { get; init; } = 10000;

    /// <summary>The number of independent samples.</summary>
    [Parameter(Min = 1, Max = 100_000, Origin = "chosen", Initial = true)]
    public int Replicas { get; init; } = 20;

    /// <summary>The longest step of the factor and of the mean field.</summary>
    [Parameter(Min = 1e-9, Origin = "chosen")]
    public double Dt { get; init; } = 1e-4;

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public double TEnd { get; init; } = 2;

    /// <summary>The time between rows of the series, and the run's step.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double OutputInterval { get; init; } = 0.01;
}
