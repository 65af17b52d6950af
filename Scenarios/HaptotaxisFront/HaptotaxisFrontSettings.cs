namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="HaptotaxisFront"/>.</summary>
public record HaptotaxisFrontSettings
{
    /// <summary>The densities that a face can carry.</summary>
    public enum FaceValue
    {
        /// <summary>Between the other two, by van Leer's limiter.</summary>
        VanLeer,

        /// <summary>That of the node upstream.</summary>
        Upstream,

        /// <summary>The mean of the two nodes.</summary>
        Average,
    }

    /// <summary>The limiter's sensors.</summary>
    public enum Smoothness
    {
        /// <summary>The ratio of first-order fluxes.</summary>
        Flux,

        /// <summary>The ratio of differences in density.</summary>
        Slope,
    }

    /// <summary>The density of undisturbed matrix.</summary>
    [Parameter(Min = 0, Origin = "paper", Initial = true)]
    public double C0 { get; init; } = 0.6;

    /// <summary>The steepness of the starting front, a.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double Steepness { get; init; } = 1.5;

    /// <summary>The starting front's position times its steepness, b.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public double Offset { get; init; } = 8;

    /// <summary>The length of the line.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double Length { get; init; } = 40;

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TEnd { get; init; } = 30;

    /// <summary>The number of intervals between nodes.</summary>
    [Parameter(Min = 1, Origin = "paper", Initial = true)]
    public int Intervals { get; init; } = 50;

    /// <summary>The longest step. It must be below 1 / theta.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double DtMax { get; init; } = 0.5;

    /// <summary>The weight of the new state: 1 for backward Euler, 0.5 for Crank-Nicolson.</summary>
    [Parameter(Min = 0.5, Max = 1, Origin = "paper")]
    public double Theta { get; init; } = 1;

    /// <summary>How the density on a face is taken from the nodes.</summary>
    [Parameter(Origin = "paper")]
    public FaceValue FaceScheme { get; init; }

    /// <summary>What the limiter compares between two faces.</summary>
    [Parameter(Origin = "chosen")]
    public Smoothness Sensor { get; init; }

    /// <summary>The residual at which Newton's iteration stops.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double NewtonTol { get; init; } = 1e-7;

    /// <summary>The iterations after which a step is halved.</summary>
    [Parameter(Min = 1, Origin = "chosen")]
    public int MaxNewton { get; init; } = 30;
}
