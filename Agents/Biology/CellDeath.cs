namespace Angio.Agents;

/// <summary>
/// What becomes of a dead cell until it is removed. Its solids waste away. The named deaths have the values of Ghaffarizadeh et al.,
/// PLoS Comput. Biol. 14 (2018) e1005991.
/// </summary>
/// <param name="Shrinking">How its volume changes; after it has burst, if it swells first.</param>
/// <param name="Duration">How long it shrinks, in the unit of time of <paramref name="Shrinking"/>.</param>
public sealed record CellDeath(VolumeGrowth Shrinking, double Duration)
{
    /// <summary>It loses its fluid and its solids, at 3, 0.35 and 1 per hour, and is gone after 8.6 h.</summary>
    public static CellDeath Apoptosis { get; } = new(VolumeGrowth.PerHour(3, 0.35, 1, fraction: 0), Duration: 516);

    /// <summary>It takes up fluid at 0.67 per hour, bursts at twice its volume, drains at 0.05 per hour, and is gone 60 days later.</summary>
    public static CellDeath Necrosis { get; } =
        new(VolumeGrowth.PerHour(0.05, 0.013, 0.0032, fraction: 0), Duration: 86400)
        {
            Swelling = VolumeGrowth.PerHour(0.67, 0.013, 0.0032, fraction: 1),
        };

    /// <summary>How its volume changes until it bursts; by default it does not swell.</summary>
    public VolumeGrowth? Swelling { get; init; }

    /// <summary>The multiple of its volume at death at which it bursts; 2 by default.</summary>
    public double BurstsAt { get; init; } = 2;
}
