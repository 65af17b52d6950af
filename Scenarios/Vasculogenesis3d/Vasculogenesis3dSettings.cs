namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="Vasculogenesis3d"/>.</summary>
public record Vasculogenesis3dSettings
{
    /// <summary>The methods in time.</summary>
    public enum Method
    {
        /// <summary>The paper's blend of upwind and Lax-Wendroff fluxes; first order in practice.</summary>
        Euler,

        /// <summary>Two stages, of second order.</summary>
        Heun,
    }

    /// <summary>The attractant's diffusion coefficient, D.</summary>
    [Parameter("mm^2/s", Min = 0, Origin = "paper")]
    public double Diffusivity { get; init; } = 1e-5;

    /// <summary>The attractant's lifetime, tau.</summary>
    [Parameter("s", Above = 0, Origin = "paper")]
    public double DecayTime { get; init; } = 4000;

    /// <summary>The acceleration per unit of the attractant's gradient.</summary>
    [Parameter("mm^2/s^2", Min = 0, Origin = "paper")]
    public double Mu0 { get; init; } = 1e-11;

    /// <summary>The attractant secreted per unit of density.</summary>
    [Parameter("1/s", Min = 0, Origin = "paper")]
    public double Alpha0 { get; init; } = 1;

    /// <summary>The friction.</summary>
    [Parameter("1/s", Min = 0, Origin = "paper")]
    public double Beta0 { get; init; } = 1e-3;

    /// <summary>The density above which cells press on each other.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double NPack { get; init; } = 1;

    /// <summary>The exponent of the pressure.</summary>
    [Parameter(Min = 1, Origin = "paper")]
    public double CP { get; init; } = 3;

    /// <summary>The strength of the pressure.</summary>
    [Parameter("mm^2/s^2", Min = 0, Origin = "paper")]
    public double BP { get; init; } = 1e-9;

    /// <summary>Whether attractant above c_threshold stops secretion and chemotaxis, and turns friction on.</summary>
    [Parameter(Origin = "paper")]
    public bool Saturation { get; init; } = true;

    /// <summary>The attractant at which cells switch, c0.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public double CThreshold { get; init; } = 300;

    /// <summary>The radius of a cell's Gaussian bump of unit height.</summary>
    [Parameter("mm", Above = 0, Origin = "paper", Initial = true)]
    public double Sigma { get; init; } = 0.015;

    /// <summary>The density of the scattered cells; per mm or mm^2 in fewer dimensions.</summary>
    [Parameter("cells/mm^3", Min = 0, Origin = "paper", Initial = true)]
    public double Density { get; init; } = 2500;

    /// <summary>Whether to start with just two cells, at 0.4 and 0.6 of the length.</summary>
    [Parameter(Origin = "chosen", Initial = true)]
    public bool TwoBumps { get; init; }

    /// <summary>The number of axes.</summary>
    [Parameter(Min = 1, Max = 3, Origin = "paper", Initial = true)]
    public int Dimensions { get; init; } = 3;

    /// <summary>The side of the periodic box.</summary>
    [Parameter("mm", Above = 0, Origin = "paper", Initial = true)]
    public double Length { get; init; } = 1;

    /// <summary>The width of a voxel.</summary>
    [Parameter("mm", Above = 0, Origin = "paper", Initial = true)]
    public double Spacing { get; init; } = 0.01;

    /// <summary>The width of the fields' numbers.</summary>
    [Parameter(Origin = "chosen", Initial = true)]
    public Precision Precision { get; init; } = Precision.Double;

    /// <summary>The density above which a voxel belongs to the network.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double OccupiedThreshold { get; init; } = 0.35;

    /// <summary>The length of the run.</summary>
    [Parameter("s", Min = 0, Origin = "chosen")]
    public double TEnd { get; init; } = 3000;

    /// <summary>The least density by which momentum is divided, which stops false speeds in empty space.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double NVacuum { get; init; } = 0.02;

    /// <summary>The Courant number, summed over the axes.</summary>
    [Parameter(Above = 0, Max = 0.5, Origin = "chosen")]
    public double Cfl { get; init; } = 0.45;

    /// <summary>The longest sub-step.</summary>
    [Parameter("s", Above = 0, Origin = "chosen")]
    public double? DtMax { get; init; } = 20;

    /// <summary>The method in time.</summary>
    [Parameter(Origin = "paper")]
    public Method Integrator { get; init; }

    /// <summary>The clock's step, after which the measures are recorded.</summary>
    [Parameter("s", Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 60;
}
