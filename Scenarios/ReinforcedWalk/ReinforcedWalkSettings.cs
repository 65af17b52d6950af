namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="ReinforcedWalk"/>.</summary>
public record ReinforcedWalkSettings
{
    /// <summary>The laws h(v).</summary>
    public enum Decay
    {
        /// <summary>v.</summary>
        Linear,

        /// <summary>v + 1.</summary>
        Shifted,

        /// <summary>exp(1 / (v + 1)).</summary>
        Exponential,
    }

    /// <summary>The conditions at r = 1.</summary>
    public enum Rim
    {
        /// <summary>Diffusion and taxis cancel (7).</summary>
        NoFlux,

        /// <summary>The walkers have no gradient, so taxis carries them through the rim.</summary>
        ZeroGradient,
    }

    /// <summary>The methods.</summary>
    public enum Scheme
    {
        /// <summary>The paper's: characteristics and linear elements.</summary>
        Characteristics,

        /// <summary>Conservative rings and Crank-Nicolson, as a cross-check.</summary>
        FiniteVolume,
    }

    /// <summary>The constant in the sensitivity beta / (alpha + beta v).</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double Alpha { get; init; } = 1;

    /// <summary>The trail's weight in that sensitivity.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Beta { get; init; } = 1;

    /// <summary>The rate of the trail's decay.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Mu { get; init; } = 1;

    /// <summary>The height of the starting hump in walkers and trail.</summary>
    [Parameter(Above = -1, Origin = "paper", Initial = true)]
    public double Amplitude { get; init; } = 0.005;

    /// <summary>How the trail decays, h(v).</summary>
    [Parameter(Origin = "paper")]
    public Decay DecayLaw { get; init; }

    /// <summary>The number of intervals along the radius.</summary>
    [Parameter(Min = 2, Origin = "paper", Initial = true)]
    public int Intervals { get; init; } = 100;

    /// <summary>The step of the characteristics method. It is shortened to the square of the spacing, if that is less.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double Dt { get; init; } = 1e-4;

    /// <summary>The longest step of the finite-volume method.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double DtFiniteVolume { get; init; } = 1e-3;

    /// <summary>The condition at the rim, for the characteristics method.</summary>
    [Parameter(Origin = "paper")]
    public Rim Wall { get; init; }

    /// <summary>The distance from the pole of the sensitivity or the decay at which the run ends as a breakdown.</summary>
    [Parameter(Min = 0.1, Origin = "chosen")]
    public double Floor { get; init; } = 0.15;

    /// <summary>The numerical method.</summary>
    [Parameter(Origin = "paper")]
    public Scheme Method { get; init; }

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TEnd { get; init; } = 90;

    /// <summary>The clock's step, after which the measures are recorded.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 0.1;
}
