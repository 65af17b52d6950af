using Angio.Fields;

namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="TaxisDiffusionReaction"/>.</summary>
public record TaxisDiffusionReactionSettings
{
    /// <summary>The four test models.</summary>
    public enum Problem
    {
        /// <summary>Sprouts grow towards a tumour (2.9).</summary>
        ChaplainStuart,

        /// <summary>Cells gather on a ring in a fixed signal (2.6).</summary>
        Ring,

        /// <summary>Sprouts follow a growth factor and fibronectin (2.10).</summary>
        AndersonChaplain,

        /// <summary>Tumour cells digest the matrix and climb what is left (2.11).</summary>
        Invasion,
    }

    /// <summary>The matrix at the start of an invasion.</summary>
    public enum Matrix
    {
        /// <summary>Hills and valleys.</summary>
        Heterogeneous,

        /// <summary>Even, but for the tumour.</summary>
        Uniform,
    }

    /// <summary>The methods in time.</summary>
    public enum TimeStepping
    {
        /// <summary>Strang splitting of taxis from diffusion and reactions.</summary>
        Ops,

        /// <summary>The Rosenbrock method ROS2, with approximate matrix factorisation.</summary>
        Ros2Amf,

        /// <summary>ROS3, likewise.</summary>
        Ros3Amf,
    }

    /// <summary>The equations. Each uses some of the parameters below, and its preset sets them.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public Problem Model { get; init; }

    /// <summary>Ring: half the width of the edge of the starting disc; 0 for a jump.</summary>
    [Parameter(Min = 0, Max = 0.1, Origin = "paper", Initial = true)]
    public double Kappa { get; init; } = 0.09;

    /// <summary>The cells' random motility.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Epsilon { get; init; } = 0.001;

    /// <summary>Both angiogenesis models: the sensitivity to the angiogenic factor.</summary>
    [Parameter(Origin = "paper")]
    public double Chi { get; init; } = 0.75;

    /// <summary>Anderson-Chaplain and invasion: the sensitivity to fibronectin or matrix.</summary>
    [Parameter(Origin = "paper")]
    public double Rho { get; init; }

    /// <summary>Chaplain-Stuart: the rate of proliferation.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Mu { get; init; } = 100;

    /// <summary>Chaplain-Stuart: the level of the factor below which cells do not divide.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double CStar { get; init; } = 0.2;

    /// <summary>Chaplain-Stuart: uptake of the factor. Anderson-Chaplain: saturation of chemotaxis. Invasion: release of enzyme.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Alpha { get; init; } = 10;

    /// <summary>Chaplain-Stuart: death of cells. Anderson-Chaplain: release of fibronectin. Invasion: decay of enzyme.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Beta { get; init; } = 4;

    /// <summary>Chaplain-Stuart: the level of half the uptake. Anderson-Chaplain: uptake of fibronectin.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double Gamma { get; init; } = 1;

    /// <summary>Anderson-Chaplain: uptake of the factor. Invasion: digestion of the matrix.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Eta { get; init; }

    /// <summary>Chaplain-Stuart: the decay rate of the factor.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Decay { get; init; } = 1;

    /// <summary>Chaplain-Stuart: the scale of the factor at the start and at the tumour.</summary>
    [Parameter(Min = 0, Origin = "chosen", Initial = true)]
    public double TafScale { get; init; } = 0.2;

    /// <summary>Invasion: the diffusivity of the enzyme.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double DMde { get; init; } = 0.001;

    /// <summary>Invasion: the matrix at the start.</summary>
    [Parameter(Origin = "chosen", Initial = true)]
    public Matrix Ecm { get; init; }

    /// <summary>Voxels along each side.</summary>
    [Parameter(Min = 4, Max = 16384, Origin = "chosen", Initial = true)]
    public int Grid { get; init; } = 100;

    /// <summary>The limiter of taxis.</summary>
    [Parameter(Origin = "the author's code")]
    public Limiter Limiter { get; init; }

    /// <summary>The method in time.</summary>
    [Parameter(Origin = "chosen")]
    public TimeStepping Method { get; init; }

    /// <summary>The share of the longest step that keeps taxis positive.</summary>
    [Parameter(Above = 0, Max = 1, Origin = "chosen")]
    public double Cfl { get; init; } = 0.9;

    /// <summary>The longest step. Unset, it is half a voxel's width for Chaplain-Stuart, free for the ring, and otherwise 0.05.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double? DtMax { get; init; }

    /// <summary>The width of the fields' numbers.</summary>
    [Parameter(Origin = "chosen", Initial = true)]
    public Precision Precision { get; init; } = Precision.Double;

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TEnd { get; init; } = 1;

    /// <summary>The clock's step, which the method divides as it needs.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 0.02;
}
