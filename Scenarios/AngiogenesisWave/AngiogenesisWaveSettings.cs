namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="AngiogenesisWave"/>.</summary>
public record AngiogenesisWaveSettings
{
    /// <summary>The schemes for the cells.</summary>
    public enum Discretisation
    {
        /// <summary>Two limited streams; explicit and positive (4.2.15).</summary>
        Relaxation,

        /// <summary>Central taxis, explicit, with Crank-Nicolson for diffusion and death (4.2.5).</summary>
        Imex,
    }

    /// <summary>The limiters of the relaxation scheme.</summary>
    public enum StreamLimiter
    {
        /// <summary>The smaller slope.</summary>
        Minmod,

        /// <summary>Roe's form, which depends on the Courant number.</summary>
        Superbee,

        /// <summary>First-order upwinding.</summary>
        None,
    }

    /// <summary>The cells' diffusivity, epsilon.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Motility { get; init; } = 1e-3;

    /// <summary>The sensitivity to the angiogenic factor.</summary>
    [Parameter(Origin = "paper")]
    public double Chi { get; init; } = 0.75;

    /// <summary>The rate of proliferation, a1.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Proliferation { get; init; } = 100;

    /// <summary>The level of the factor below which cells do not divide.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TafThreshold { get; init; } = 0.2;

    /// <summary>The rate of death, b1.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Death { get; init; } = 4;

    /// <summary>The greatest uptake of the factor by a unit of cells, a2.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Uptake { get; init; } = 10;

    /// <summary>The level of the factor at which uptake is half that.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double UptakeHalf { get; init; } = 1;

    /// <summary>The factor's rate of decay, b2.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TafDecay { get; init; } = 1;

    /// <summary>The factor's diffusivity.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TafDiffusion { get; init; } = 1;

    /// <summary>The length of the run.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double EndTime { get; init; } = 0.7;

    /// <summary>The intervals between nodes. The front needs 400 or more to be accurate.</summary>
    [Parameter(Min = 4, Max = 100_000, Origin = "paper", Initial = true)]
    public int Intervals { get; init; } = 100;

    /// <summary>The scheme for the cells.</summary>
    [Parameter(Origin = "paper")]
    public Discretisation Scheme { get; init; }

    /// <summary>The limiter of the relaxation scheme.</summary>
    [Parameter(Origin = "paper")]
    public StreamLimiter Limiter { get; init; }

    /// <summary>The share of the density that the streams can carry.</summary>
    [Parameter(Above = 0, Max = 0.999, Origin = "paper")]
    public double RelaxAlpha { get; init; } = 0.95;

    /// <summary>The Courant number. Unset, it is 0.1 for relaxation and the thesis's 0.3 for imex.</summary>
    [Parameter(Above = 0, Max = 0.99, Origin = "chosen")]
    public double? Cfl { get; init; }

    /// <summary>The clock's step, which the scheme divides as it needs.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 0.02;
}
