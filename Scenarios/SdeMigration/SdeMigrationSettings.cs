namespace Angio.Scenarios;

/// <summary>The media of <see cref="SdeMigration"/>.</summary>
public enum MigrationMedium
{
    /// <summary>A landscape in whose valleys diffusion vanishes (Experiment 3).</summary>
    Valleys,

    /// <summary>Drift and diffusivity rise as a power of position (Experiments 1 and 2).</summary>
    PowerLaw,

    /// <summary>A periodic square with a full tensor and no drift, which the paper does not have.</summary>
    WellMixed,
}

/// <summary>The populations of <see cref="SdeMigration"/>.</summary>
public enum MigrationScheme
{
    /// <summary>One for each scheme.</summary>
    Both,

    /// <summary>Cells whose drift lacks div D.</summary>
    Naive,

    /// <summary>Cells whose drift has it.</summary>
    Corrected,
}

/// <summary>The parameters of <see cref="SdeMigration"/>.</summary>
public record SdeMigrationSettings
{
    private const string Fitted = "fitted to Eq. 28; the paper's value is not known";

    /// <summary>The drift, the diffusivity, the walls and the start.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public MigrationMedium Medium { get; init; }

    /// <summary>Which populations move.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public MigrationScheme Scheme { get; init; }

    /// <summary>Whether a cell and its twin in the other scheme get the same noise.</summary>
    [Parameter(Origin = "paper")]
    public bool SharedNoise { get; init; }

    /// <summary>The cells in each scheme.</summary>
    [Parameter(Min = 1, Origin = "paper", Initial = true)]
    public int Cells { get; init; } = 10_000;

    /// <summary>A PhysiCell cells.csv, in the model's units, that each scheme starts from instead. The density keeps its own start.</summary>
    [Parameter(Initial = true)]
    public string? CellsFile { get; init; }

    /// <summary>Whether every step of every cell is kept for the snapshots.</summary>
    [Parameter(Origin = "chosen", Initial = true)]
    public bool Paths { get; init; }

    /// <summary>a, in the power law's drift a x^n.</summary>
    [Parameter(Min = 0, Origin = Fitted)]
    public double DriftScale { get; init; } = 0.01;

    /// <summary>b, in its diffusivity b x^n.</summary>
    [Parameter(Min = 0, Origin = Fitted)]
    public double DiffusionScale { get; init; } = 0.001;

    /// <summary>n, its exponent.</summary>
    [Parameter(Min = 0, Max = 30, Origin = "paper")]
    public int Exponent { get; init; } = 7;

    /// <summary>s, the height of the hills between the valleys.</summary>
    [Parameter(Min = 0, Origin = "paper", Initial = true)]
    public double Amplitude { get; init; } = 0.5;

    /// <summary>k, how strongly cells run downhill.</summary>
    [Parameter(Min = 0, Max = 1, Origin = "paper, implicitly")]
    public double Taxis { get; init; } = 1;

    /// <summary>The standard deviation of the start in the valleys.</summary>
    [Parameter(Above = 0, Max = 1.5, Origin = "chosen to sample Eq. 35", Initial = true)]
    public double StartSd { get; init; } = Math.Sqrt(1.0 / 40);

    /// <summary>e, how much the well-mixed medium's diffusivity varies.</summary>
    [Parameter(Min = 0, Max = 1, Origin = "chosen")]
    public double Modulation { get; init; } = 0.8;

    /// <summary>r, how it couples the two axes.</summary>
    [Parameter(Min = -1, Max = 1, Origin = "chosen")]
    public double Correlation { get; init; } = 0.5;

    /// <summary>Voxels along each side, for the density in the valleys.</summary>
    [Parameter(Min = 24, Max = 10_000, Origin = "chosen", Initial = true)]
    public int Grid { get; init; } = 240;

    /// <summary>The cells' step.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double Dt { get; init; } = 0.01;

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TEnd { get; init; } = 10;
}
