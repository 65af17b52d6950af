namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="VacuumFront"/>.</summary>
public record VacuumFrontSettings
{
    /// <summary>The equations and schemes.</summary>
    public enum Equations
    {
        /// <summary>The damped Euler equations, by Godunov's scheme.</summary>
        Euler,

        /// <summary>The porous medium equation, by forward Euler.</summary>
        PmeExplicit,

        /// <summary>The porous medium equation, by Crank-Nicolson.</summary>
        PmeImplicit,
    }

    /// <summary>The starting densities.</summary>
    public enum Shape
    {
        /// <summary>cos(x)^p, up to pi / 2.</summary>
        Cosine,

        /// <summary>(1 - x)^p, up to 1.</summary>
        Ramp,

        /// <summary>Barenblatt's solution at its time 1.</summary>
        Barenblatt,

        /// <summary>cos(x)^2, with the mass within x = 1 rearranged into two blocks.</summary>
        FarMass,

        /// <summary>1.75 (1 - 2 x / pi)^2.5.</summary>
        SmoothEdge,

        /// <summary>1, up to 1.</summary>
        Dam,
    }

    /// <summary>The equation and its scheme.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public Equations Model { get; init; }

    /// <summary>The exponent of the pressure.</summary>
    [Parameter(Min = 1.25, Origin = "paper", Initial = true)]
    public double Gamma { get; init; } = 2;

    /// <summary>The pressure at unit density, epsilon.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double PressureCoefficient { get; init; } = 1;

    /// <summary>The rate at which momentum is lost, alpha.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double Friction { get; init; } = 1;

    /// <summary>The density at the start.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public Shape Profile { get; init; }

    /// <summary>The power k with which density^(gamma - 1) vanishes at the edge of a cosine or ramp.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double EdgePower { get; init; } = 2;

    /// <summary>The power p of the cosine or ramp; unset, edge_power / (gamma - 1).</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double? ProfilePower { get; init; }

    /// <summary>The width of the inner block of far_mass, xb.</summary>
    [Parameter(Above = 0, Max = 1, Origin = "paper", Initial = true)]
    public double BlockWidth { get; init; } = 0.5;

    /// <summary>The finite volumes within the starting edge.</summary>
    [Parameter(Min = 5, Max = 1_000_000, Origin = "chosen", Initial = true)]
    public int SupportCells { get; init; } = 800;

    /// <summary>The width of a finite volume, in place of support_cells.</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double? Spacing { get; init; }

    /// <summary>The length of the line; unset, 1.25 times the starting edge's position.</summary>
    [Parameter(Above = 0, Origin = "chosen", Initial = true)]
    public double? Length { get; init; }

    /// <summary>The Courant number.</summary>
    [Parameter(Above = 0, Max = 1, Origin = "paper")]
    public double Cfl { get; init; } = 0.9;

    /// <summary>The step of pme_implicit; unset, a tenth of the spacing.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double? Dt { get; init; }

    /// <summary>Whether the run ends as soon as the edge moves.</summary>
    [Parameter(Origin = "chosen")]
    public bool StopWhenMoving { get; init; }

    /// <summary>The length of the run, unless the front reaches the wall first.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public double TEnd { get; init; } = 3;

    /// <summary>The clock's step, after which the measures are recorded.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 0.01;
}
