using Angio.Fields;

namespace Angio.Agents;

/// <summary>A cell's volume in three parts, each in the scenario's unit of length cubed.</summary>
/// <param name="Fluid">Its water.</param>
/// <param name="Nucleus">The solids of its nucleus.</param>
/// <param name="Cytoplasm">The solids of its cytoplasm.</param>
public readonly record struct CellVolume(double Fluid, double Nucleus, double Cytoplasm)
{
    /// <summary>All three together.</summary>
    public double Total => Fluid + Nucleus + Cytoplasm;

    /// <summary>Each part times a factor.</summary>
    public CellVolume Scaled(double factor) => new(factor * Fluid, factor * Nucleus, factor * Cytoplasm);
}

/// <summary>
/// How a cell's volume changes: each solid relaxes towards a target, and the fluid towards a share of the whole. The named values are those of
/// Ghaffarizadeh et al., PLoS Comput. Biol. 14 (2018) e1005991, for an MCF-7 cell of 2494 um^3.
/// </summary>
/// <param name="FluidRate">The rate at which the fluid does, per time.</param>
/// <param name="NucleusRate">The same for the nucleus.</param>
/// <param name="CytoplasmRate">The same for the cytoplasm.</param>
/// <param name="FluidFraction">The share of the volume that the fluid approaches, from 0 to 1.</param>
public sealed record VolumeGrowth(double FluidRate, double NucleusRate, double CytoplasmRate, double FluidFraction)
{
    private const double NuclearShare = 540.0 / 2494;

    /// <summary>A living cell: rates of 3, 0.33 and 0.27 per hour, and three quarters fluid.</summary>
    public static VolumeGrowth Living { get; } = PerHour(3, 0.33, 0.27, 0.75);

    /// <summary>The unit of time of its rates, which is converted to the scenario's; by default, the scenario's own.</summary>
    public TimeUnit? Unit { get; init; }

    /// <summary>With <see cref="Stepping.Uncontrolled"/>, a turn is one forward Euler step that stops at zero, as in PhysiCell.</summary>
    public Stepping Stepping { get; init; }

    /// <summary>The parts of a cell that rests at this total volume, with a nucleus of 21.7% of it.</summary>
    public CellVolume AtRest(double total) =>
        new(
            FluidFraction * total,
            (1 - FluidFraction) * NuclearShare * total,
            (1 - FluidFraction) * (1 - NuclearShare) * total
        );

    /// <summary>The volume after a cell's turn, by the exact solution. The target's fluid plays no part.</summary>
    public CellVolume Advance(scoped in Cell cell, CellVolume volume, CellVolume target)
    {
        double dt = cell.DtIn(Unit);
        if (Stepping == Stepping.Uncontrolled)
        {
            return new CellVolume(
                Math.Max(volume.Fluid + dt * FluidRate * (FluidFraction * volume.Total - volume.Fluid), 0),
                Math.Max(volume.Nucleus + dt * NucleusRate * (target.Nucleus - volume.Nucleus), 0),
                Math.Max(volume.Cytoplasm + dt * CytoplasmRate * (target.Cytoplasm - volume.Cytoplasm), 0)
            );
        }

        double inflow =
            Require.NotNegative(FluidRate, nameof(FluidRate))
            * Require.NotNegative(FluidFraction, nameof(FluidFraction));
        double outflow = FluidRate * Require.NotNegative(1 - FluidFraction, "One less the fluid fraction");
        double nuclearGap = volume.Nucleus - target.Nucleus;
        double cytoplasmGap = volume.Cytoplasm - target.Cytoplasm;

        // The fluid that a solid which fades at this rate has drawn in, and that is still there.
        double Drawn(double rate) =>
            inflow
            * dt
            * Math.Exp(-Math.Min(rate, outflow) * dt)
            * ExponentialEuler.Phi(-Math.Abs(rate - outflow) * dt);
        double fluid =
            volume.Fluid * Math.Exp(-outflow * dt)
            + (target.Nucleus + target.Cytoplasm) * Drawn(0)
            + nuclearGap * Drawn(NucleusRate)
            + cytoplasmGap * Drawn(CytoplasmRate);
        return new CellVolume(
            fluid,
            target.Nucleus + nuclearGap * Math.Exp(-Require.NotNegative(NucleusRate, nameof(NucleusRate)) * dt),
            target.Cytoplasm + cytoplasmGap * Math.Exp(-Require.NotNegative(CytoplasmRate, nameof(CytoplasmRate)) * dt)
        );
    }

    internal static VolumeGrowth PerHour(double fluid, double nucleus, double cytoplasm, double fraction) =>
        new(fluid / 60, nucleus / 60, cytoplasm / 60, fraction) { Unit = TimeUnit.Minute };
}
