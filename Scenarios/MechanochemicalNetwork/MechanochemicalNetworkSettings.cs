namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="MechanochemicalNetwork"/>.</summary>
public record MechanochemicalNetworkSettings
{
    /// <summary>The cells at the start.</summary>
    public enum Seeding
    {
        /// <summary>Uniform, give or take 5 % in each voxel.</summary>
        Noise,

        /// <summary>Uniform, with 10 % more in a square in the middle.</summary>
        Patch,

        /// <summary>Four squares around the middle.</summary>
        Clusters,

        /// <summary>Two bands along neighbouring walls.</summary>
        Bands,
    }

    /// <summary>The cells' pull on the gel, tau.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Traction { get; init; } = 6;

    /// <summary>How crowding weakens that pull, alpha.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TractionSaturation { get; init; } = 0.1;

    /// <summary>The gel's Poisson ratio.</summary>
    [Parameter(Min = 0, Max = 0.5, Origin = "paper")]
    public double PoissonRatio { get; init; } = 0.2;

    /// <summary>The gel's shear viscosity.</summary>
    [Parameter(Min = 0, Origin = "paper, with a chosen unit of time")]
    public double Mu1 { get; init; } = 0.84;

    /// <summary>The gel's bulk viscosity.</summary>
    [Parameter(Min = 0, Origin = "paper, with a chosen unit of time")]
    public double Mu2 { get; init; } = 7.2;

    /// <summary>The drag of the dish on the gel, s. It sets the size of the network's holes.</summary>
    [Parameter(Above = 0, Origin = "paper, with a chosen thickness and unit of time")]
    public double Drag { get; init; } = 384;

    /// <summary>The cells' diffusivity in an unstrained gel.</summary>
    [Parameter(Min = 0, Origin = "paper, with a chosen unit of time")]
    public double CellDiffusion { get; init; } = 1.1e-4;

    /// <summary>The rate of proliferation.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double GrowthRate { get; init; }

    /// <summary>The sensitivity to the attractant.</summary>
    [Parameter(Origin = "paper")]
    public double Chi0 { get; init; }

    /// <summary>How the attractant weakens that sensitivity, beta.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double ChiSaturation { get; init; }

    /// <summary>The attractant's diffusivity.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double ChemDiffusion { get; init; } = 0.02;

    /// <summary>The rate at which cells release the attractant.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double ChemProduction { get; init; }

    /// <summary>The greatest rate at which they take it up.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double ChemUptake { get; init; } = 0.0065;

    /// <summary>The level at which uptake is half that.</summary>
    [Parameter(Name = "k_m", Above = 0, Origin = "chosen")]
    public double UptakeHalf { get; init; } = 1;

    /// <summary>The attractant is held at 1 within this distance of the middle.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public double SourceRadius { get; init; }

    /// <summary>The cells at the start.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public Seeding Start { get; init; }

    /// <summary>Whether the dish wraps around, instead of holding the gel at its walls.</summary>
    [Parameter(Origin = "chosen", Initial = true)]
    public bool Periodic { get; init; }

    /// <summary>The side of the dish, in units of 0.8 mm.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double Length { get; init; } = 4;

    /// <summary>Voxels along each side.</summary>
    [Parameter(Min = 4, Max = 4096, Origin = "paper", Initial = true)]
    public int Grid { get; init; } = 80;

    /// <summary>The longest step.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double DtMax { get; init; } = 0.2;

    /// <summary>The first step. Each is at most twice the one before.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double DtFirst { get; init; } = 1e-4;

    /// <summary>The Courant number of advection.</summary>
    [Parameter(Above = 0, Max = 0.5, Origin = "chosen")]
    public double Cfl { get; init; } = 0.4;

    /// <summary>How often transport and the force balance are alternated in a step.</summary>
    [Parameter(Min = 1, Max = 100, Origin = "chosen")]
    public int Passes { get; init; } = 2;

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TEnd { get; init; } = 24;

    /// <summary>The clock's step, which the scheme divides as it needs.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 0.2;
}
