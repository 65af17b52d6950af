namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="KineticChemotaxis"/>.</summary>
public record KineticChemotaxisSettings
{
    /// <summary>The three models.</summary>
    public enum Equations
    {
        /// <summary>Run and tumble with Gauss-Legendre velocities.</summary>
        Chemotaxis,

        /// <summary>Run and tumble at the velocities 1 and -1, by the paper's own scheme.</summary>
        TwoStream,

        /// <summary>A self-attracting Vlasov-Poisson-Fokker-Planck gas.</summary>
        Vpfp,
    }

    /// <summary>The starting densities.</summary>
    public enum Shape
    {
        /// <summary>A Gaussian at the centre.</summary>
        Peak,

        /// <summary>Gaussians at -0.5 and 0.5, with 60 % and 40 % of the mass.</summary>
        TwoPeaks,

        /// <summary>Uniform around the centre.</summary>
        Block,
    }

    /// <summary>The kinetic equation and its scheme.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public Equations Model { get; init; }

    /// <summary>The mean free path.</summary>
    [Parameter(Min = 1e-12, Origin = "chosen")]
    public double Epsilon { get; init; } = 0.1;

    /// <summary>How strongly tumbles favour the way up the gradient, b.</summary>
    [Parameter(Min = 0, Max = 0.999, Origin = "chosen")]
    public double Bias { get; init; } = 0.8;

    /// <summary>The gradient's scale in the turning bias tanh(k v u), k.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double Steepness { get; init; } = 5;

    /// <summary>The velocities in each direction, K. The two-stream model always has one.</summary>
    [Parameter(Min = 1, Max = 64, Origin = "chosen", Initial = true)]
    public int HalfVelocities { get; init; } = 4;

    /// <summary>The distance from the centre to each wall, X.</summary>
    [Parameter(Above = 0, Origin = "chosen", Initial = true)]
    public double HalfWidth { get; init; } = 2;

    /// <summary>The number of finite volumes.</summary>
    [Parameter(Min = 2, Origin = "chosen", Initial = true)]
    public int Cells { get; init; } = 200;

    /// <summary>The drift per unit of field in the gas.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double Theta { get; init; } = 1;

    /// <summary>The variance of the gas's velocity.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double Kappa { get; init; } = 1;

    /// <summary>The gas's greatest speed. It must exceed the drift by several times the root of kappa.</summary>
    [Parameter(Above = 0, Origin = "chosen", Initial = true)]
    public double VMax { get; init; } = 5;

    /// <summary>The Courant number.</summary>
    [Parameter(Above = 0, Max = 1, Origin = "chosen")]
    public double Cfl { get; init; } = 0.9;

    /// <summary>A constant to use for u instead of the signal's gradient.</summary>
    [Parameter(Origin = "chosen")]
    public double? FrozenGradient { get; init; }

    /// <summary>The density at the start.</summary>
    [Parameter(Origin = "chosen", Initial = true)]
    public Shape IcShape { get; init; }

    /// <summary>The deviation of a starting peak, or the half-width of the block.</summary>
    [Parameter(Above = 0, Origin = "chosen", Initial = true)]
    public double IcWidth { get; init; } = 0.3;

    /// <summary>The total mass, M.</summary>
    [Parameter(Above = 0, Origin = "chosen", Initial = true)]
    public double Mass { get; init; } = 1;

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public double TEnd { get; init; } = 100;

    /// <summary>The clock's step, after which the measures are recorded.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 0.2;
}
