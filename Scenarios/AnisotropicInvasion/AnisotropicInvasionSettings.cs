namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="AnisotropicInvasion"/>.</summary>
public record AnisotropicInvasionSettings
{
    /// <summary>The schemes for haptotaxis.</summary>
    public enum TaxisDifferences
    {
        /// <summary>The paper's central differences, which keep neither mass nor sign.</summary>
        Central,

        /// <summary>Upwind fluxes with van Leer's limiter, which keep both.</summary>
        Limited,
    }

    /// <summary>The scale of the cells' diffusivity.</summary>
    [Parameter(Name = "d_n", Min = 0, Origin = "paper")]
    public double CellDiffusion { get; init; } = 1e-4;

    /// <summary>The strength of haptotaxis.</summary>
    [Parameter(Origin = "paper")]
    public double Gamma { get; init; } = 5e-5;

    /// <summary>The rate of proliferation.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double LambdaGrowth { get; init; } = 0.75;

    /// <summary>The rate at which the enzyme digests the matrix.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Kappa { get; init; } = 10;

    /// <summary>The enzyme's diffusivity.</summary>
    [Parameter(Name = "d_m", Min = 0, Origin = "paper")]
    public double EnzymeDiffusion { get; init; } = 5e-4;

    /// <summary>The rate at which cells release the enzyme.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Delta { get; init; } = 0.1;

    /// <summary>The enzyme's rate of decay.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Beta { get; init; }

    /// <summary>The height of the starting tumour.</summary>
    [Parameter(Above = 0, Max = 2, Origin = "paper", Initial = true)]
    public double NPeak { get; init; } = 0.75;

    /// <summary>Its width: it falls as exp(-r^2 / omega).</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double Omega { get; init; } = 0.005;

    /// <summary>The diffusivity along x where x is below 0.5, relative to d_n.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double ALeft { get; init; } = 1;

    /// <summary>The same from x = 0.5 on.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double ARight { get; init; } = 1;

    /// <summary>The off-diagonal diffusivity, relative to d_n.</summary>
    [Parameter(Origin = "paper")]
    public double BRel { get; init; }

    /// <summary>The diffusivity along y, relative to d_n.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double CRel { get; init; } = 1;

    /// <summary>The intervals between nodes along each side.</summary>
    [Parameter(Min = 4, Max = 16384, Origin = "paper", Initial = true)]
    public int Intervals { get; init; } = 128;

    /// <summary>The step. Unset, it is 0.01 (128 / intervals)^2, and at most 0.04. An unstable one is refused.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double? Dt { get; init; }

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TEnd { get; init; } = 1;

    /// <summary>The scheme for haptotaxis.</summary>
    [Parameter(Origin = "paper")]
    public TaxisDifferences TaxisScheme { get; init; }

    /// <summary>The width of the fields' numbers.</summary>
    [Parameter(Origin = "chosen", Initial = true)]
    public Precision Precision { get; init; } = Precision.Double;

    /// <summary>The time between rows of the series.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 0.1;
}
