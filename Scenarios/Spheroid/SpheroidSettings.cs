namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="Spheroid"/>.</summary>
public record SpheroidSettings
{
    private const string PhysiCell = "PhysiCell's default";

    /// <summary>Cells sit on a jittered cubic lattice of spacing 16 um, within this radius.</summary>
    [Parameter("um", Min = 0, Origin = "chosen", Initial = true)]
    public double BallRadius { get; init; } = 993;

    /// <summary>A PhysiCell cells.csv to start from instead of the ball.</summary>
    [Parameter(Initial = true)]
    public string? CellsFile { get; init; }

    /// <summary>Half the side of the cube.</summary>
    [Parameter("um", Above = 0, Origin = "chosen", Initial = true)]
    public double HalfWidth { get; init; } = 1280;

    /// <summary>Voxels along each side.</summary>
    [Parameter(Min = 1, Max = 1280, Origin = "chosen", Initial = true)]
    public int Grid { get; init; } = 128;

    /// <summary>The volume of a cell.</summary>
    [Parameter("um^3", Above = 0, Origin = PhysiCell, Initial = true)]
    public double CellVolume { get; init; } = 2494;

    /// <summary>The strength of repulsion.</summary>
    [Parameter("um/min", Min = 0, Origin = PhysiCell)]
    public double Repulsion { get; init; } = 10;

    /// <summary>The strength of adhesion.</summary>
    [Parameter("um/min", Min = 0, Origin = PhysiCell)]
    public double Adhesion { get; init; } = 0.4;

    /// <summary>Oxygen everywhere at the start.</summary>
    [Parameter("mmHg", Min = 0, Origin = PhysiCell, Initial = true)]
    public double OxygenInitial { get; init; } = 38;

    /// <summary>The diffusion coefficient of oxygen.</summary>
    [Parameter("um^2/min", Min = 0, Origin = PhysiCell)]
    public double OxygenDiffusion { get; init; } = 1e5;

    /// <summary>The decay rate of oxygen.</summary>
    [Parameter("1/min", Min = 0, Origin = PhysiCell)]
    public double OxygenDecay { get; init; } = 0.1;

    /// <summary>The rate of uptake within a cell's own volume.</summary>
    [Parameter("1/min", Min = 0, Origin = PhysiCell)]
    public double OxygenUptake { get; init; } = 10;

    /// <summary>The length of the run.</summary>
    [Parameter("min", Min = 0, Origin = "chosen")]
    public double Minutes { get; init; } = 10;
}
