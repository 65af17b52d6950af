namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="KellerSegelBlowup"/>.</summary>
public record KellerSegelBlowupSettings
{
    /// <summary>Epsilon in the pressure epsilon rho^gamma.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double PressureCoefficient { get; init; } = 1;

    /// <summary>The exponent of the pressure; 1 is linear diffusion.</summary>
    [Parameter(Min = 1, Max = 10, Origin = "paper")]
    public double Gamma { get; init; } = 1;

    /// <summary>The sensitivity to the signal.</summary>
    [Parameter(Origin = "paper")]
    public double Chi { get; init; } = 1;

    /// <summary>The rate at which cells release the signal, a.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double SignalProduction { get; init; } = 1;

    /// <summary>The signal's rate of decay, b.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double SignalDecay { get; init; } = 1;

    /// <summary>The height of the cells' starting Gaussian.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double RhoAmp { get; init; } = 1000;

    /// <summary>Its exponent: it falls as exp(-rho_rate r^2).</summary>
    [Parameter(Min = 0, Origin = "paper", Initial = true)]
    public double RhoRate { get; init; } = 100;

    /// <summary>The height of the signal's starting Gaussian.</summary>
    [Parameter(Min = 0, Origin = "paper", Initial = true)]
    public double PhiAmp { get; init; } = 500;

    /// <summary>Its exponent.</summary>
    [Parameter(Min = 0, Origin = "paper", Initial = true)]
    public double PhiRate { get; init; } = 50;

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double EndTime { get; init; } = 0.002;

    /// <summary>Half the side of the square.</summary>
    [Parameter(Above = 0, Origin = "chosen", Initial = true)]
    public double HalfWidth { get; init; } = 0.5;

    /// <summary>Voxels along each side; an odd number puts one on the origin.</summary>
    [Parameter(Min = 5, Max = 16383, Origin = "chosen", Initial = true)]
    public int Cells { get; init; } = 101;

    /// <summary>The Courant number of the streams. The scheme's own diffusion grows with it.</summary>
    [Parameter(Above = 0, Max = 0.9, Origin = "chosen")]
    public double Cfl { get; init; } = 0.1;

    /// <summary>The run ends with the outcome "collapse" once the middle 3 x 3 voxels hold this share of the mass; never if unset.</summary>
    [Parameter(Above = 0, Max = 1, Origin = "chosen")]
    public double? CollapseShare { get; init; } = 0.5;

    /// <summary>The clock's step, which the scheme divides as it needs.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 2e-6;
}
