using Angio.Fields;

namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="ContractivityInvasion"/>.</summary>
public record ContractivityInvasionSettings
{
    /// <summary>The bound integrins at the start.</summary>
    public enum Experiment
    {
        /// <summary>A narrow ring (31).</summary>
        Front,

        /// <summary>A broad rise towards the walls (29).</summary>
        Smooth,
    }

    /// <summary>The rate of proliferation.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double MuC { get; init; } = 1;

    /// <summary>The room that the matrix takes from cells.</summary>
    [Parameter(Name = "eta_1", Min = 0, Origin = "paper")]
    public double Eta1 { get; init; } = 0.05;

    /// <summary>The rate at which migrating cells settle.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Gamma { get; init; } = 0.055;

    /// <summary>The rate at which proliferating cells begin to migrate.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double LambdaEmt { get; init; } = 0.152;

    /// <summary>The scale of diffusion.</summary>
    [Parameter(Name = "d_c", Min = 0, Origin = "paper")]
    public double Diffusion { get; init; } = 0.01;

    /// <summary>The scale of haptotaxis.</summary>
    [Parameter(Name = "d_h", Min = 0, Origin = "paper")]
    public double Haptotaxis { get; init; } = 10;

    /// <summary>The rate at which cells digest the matrix.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double DeltaV { get; init; } = 5;

    /// <summary>The rate at which the matrix regrows.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double MuV { get; init; } = 0.3;

    /// <summary>The room that cells take from the matrix.</summary>
    [Parameter(Name = "eta_2", Min = 0, Origin = "paper")]
    public double Eta2 { get; init; } = 0.9;

    /// <summary>The rate at which integrins bind.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double KOn { get; init; } = 2;

    /// <summary>The rate at which they let go.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double KOff { get; init; } = 0.06;

    /// <summary>The rate at which contractivity fades.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double Q { get; init; } = 3;

    /// <summary>The contractivity that bound integrins give, M.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double MGain { get; init; } = 1;

    /// <summary>The time scale within a cell, relative to that of the tissue.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double Chi { get; init; } = 0.01;

    /// <summary>The delay of contractivity, on the cell's time scale. The lag on the clock is chi tau.</summary>
    [Parameter(Min = 0, Origin = "paper", Initial = true)]
    public double Tau { get; init; } = 15;

    /// <summary>The width of the starting tumour: it falls as exp(-r^2 / epsilon).</summary>
    [Parameter(Above = 0, Origin = "inferred from the axes of Fig. 5", Initial = true)]
    public double Epsilon { get; init; } = 0.08;

    /// <summary>The bound integrins at the start.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public Experiment Integrins { get; init; }

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TEnd { get; init; } = 0.5;

    /// <summary>Voxels along each side.</summary>
    [Parameter(Min = 4, Max = 8192, Origin = "chosen", Initial = true)]
    public int Cells { get; init; } = 200;

    /// <summary>The Courant number of haptotaxis (24).</summary>
    [Parameter(Above = 0, Max = 1, Origin = "paper")]
    public double Cfl { get; init; } = 0.5;

    /// <summary>The relative change of contractivity that one step may make (25).</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double KappaTol { get; init; } = 0.01;

    /// <summary>The longest step. It is never more than 2 chi / q, which keeps contractivity stable.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double? DtMax { get; init; }

    /// <summary>How much of the past is kept. Only the full past converges to the delay equation.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public DelayMemory DelayMode { get; init; } = DelayMemory.ThreePoint;

    /// <summary>The clock's step, which the method divides as it needs.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 0.0025;
}
