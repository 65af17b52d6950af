namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="HyperbolicChemotaxis"/>.</summary>
public record HyperbolicChemotaxisSettings
{
    /// <summary>The two models.</summary>
    public enum Equations
    {
        /// <summary>A damped gas (6.1.1).</summary>
        Hyperbolic,

        /// <summary>Its limit without inertia, a Keller-Segel model (7.1.3).</summary>
        Parabolic,
    }

    /// <summary>The schemes.</summary>
    public enum Method
    {
        /// <summary>Keeps every state of rest exactly.</summary>
        WellBalanced,

        /// <summary>Hyperbolic only: the signal's pull is a central difference.</summary>
        Centred,

        /// <summary>Parabolic only: two streams and a part that diffuses.</summary>
        Relaxation,
    }

    /// <summary>The treatments of friction.</summary>
    public enum Damping
    {
        /// <summary>A backward Euler step after the fluxes.</summary>
        Implicit,

        /// <summary>Inside the reconstruction, as in the thesis.</summary>
        Reconstructed,
    }

    /// <summary>The starting densities.</summary>
    public enum Shape
    {
        /// <summary>base + sin(4 pi |x - centre|), without signal.</summary>
        Wave,

        /// <summary>That wave, in the signal too.</summary>
        WaveInBoth,

        /// <summary>base, plus uniform noise of amplitude 0.1.</summary>
        Noise,

        /// <summary>A triangle of half-width 0.4.</summary>
        Triangle,

        /// <summary>The formula of the bump at the wall, with its edge shifted.</summary>
        Bump,
    }

    /// <summary>Whether the cells have inertia.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public Equations Model { get; init; }

    /// <summary>The length of the line, L.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double Length { get; init; } = 1;

    /// <summary>The pressure at unit density, epsilon.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double PressureCoefficient { get; init; } = 1;

    /// <summary>The exponent of the pressure.</summary>
    [Parameter(Min = 1, Origin = "paper")]
    public double Gamma { get; init; } = 2;

    /// <summary>The strength of chemotaxis.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Chi { get; init; } = 50;

    /// <summary>The rate at which momentum is lost, alpha.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Friction { get; init; } = 1;

    /// <summary>The signal's diffusion coefficient, D.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double SignalDiffusion { get; init; } = 1;

    /// <summary>The signal made per unit of density and time, a.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double SignalProduction { get; init; } = 1;

    /// <summary>The signal's decay rate, b.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double SignalDecay { get; init; } = 1;

    /// <summary>The density at which chemotaxis stops; only for the parabolic model with gamma = 1.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double? RhoMax { get; init; }

    /// <summary>The density at the start.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public Shape IcShape { get; init; }

    /// <summary>The factor of the starting density.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double IcScale { get; init; } = 1;

    /// <summary>The level about which the starting density varies.</summary>
    [Parameter(Min = 1, Origin = "paper", Initial = true)]
    public double IcBase { get; init; } = 1;

    /// <summary>The centre of the wave or triangle, as a share of the length.</summary>
    [Parameter(Min = 0, Max = 1, Origin = "paper", Initial = true)]
    public double IcCentre { get; init; } = 0.25;

    /// <summary>How far the edge of a starting bump lies beyond the exact one.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public double IcEdgeShift { get; init; }

    /// <summary>A mass to which the starting density is rescaled.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double? IcMass { get; init; }

    /// <summary>The number of finite volumes.</summary>
    [Parameter(Min = 2, Origin = "paper", Initial = true)]
    public int Cells { get; init; } = 100;

    /// <summary>The Courant number.</summary>
    [Parameter(Above = 0, Max = 1, Origin = "paper")]
    public double Cfl { get; init; } = 0.9;

    /// <summary>The longest sub-step.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double DtMax { get; init; } = 0.01;

    /// <summary>The scheme for the density.</summary>
    [Parameter(Origin = "paper")]
    public Method Scheme { get; init; }

    /// <summary>How the well-balanced hyperbolic scheme applies friction.</summary>
    [Parameter(Origin = "chosen")]
    public Damping FrictionMode { get; init; }

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TEnd { get; init; } = 50;

    /// <summary>The clock's step, after which the measures are recorded.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 0.1;
}
