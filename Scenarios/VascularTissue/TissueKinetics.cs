using System.Runtime.CompilerServices;

namespace Angio.Scenarios;

/// <summary>The local rates of <see cref="VascularTissue"/>, per minute. "Total" is the density of all cells, the vessels' own included.</summary>
internal static class TissueKinetics
{
    /// <summary>Per normal cell (13), where normal cells are this share of normal and tumour cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NormalGrowth(this VascularTissueSettings s, double total, double oxygen, double share)
    {
        double sheltered = Switch(share - s.RhoDeath, s.EpsRho);
        return Math.Log(2)
                * oxygen
                / (s.TMinNormal * (s.CPhiNormal + oxygen))
                * Switch(s.CapNormal - total, s.EpsDensity)
            - s.DeathNormal * (sheltered * Switch(s.CDeathNormal - oxygen, s.EpsOxygen) + (1 - sheltered));
    }

    /// <summary>Per tumour cell (14).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double TumourGrowth(this VascularTissueSettings s, double total, double oxygen) =>
        Math.Log(2)
            * oxygen
            / (s.TMinTumour * (s.CPhiTumour + oxygen))
            * Switch(s.CapTumour - total, s.EpsDensity)
            * Switch(oxygen - s.CQuiescence, s.EpsOxygen)
        - s.DeathTumour * Switch(s.CDeathTumour - oxygen, s.EpsOxygen);

    /// <summary>VEGF from hypoxic cells (17).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Secretion(this VascularTissueSettings s, double normal, double tumour, double oxygen) =>
        s.KVegf
        * (Switch(s.CVegfNormal - oxygen, s.EpsOxygen) * normal + Switch(s.CQuiescence - oxygen, s.EpsOxygen) * tumour);

    /// <summary>New tips (19).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sprouting(this VascularTissueSettings s, double total, double vegf, double vessels) =>
        s.SproutMax * vegf / (s.VSprout + vegf) * Switch(s.CapTip - total, s.EpsDensity) * s.CellsPerArea * vessels;

    /// <summary>Rises smoothly from 0 at -width to 1 at width (5).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Switch(double x, double width) =>
        x <= -width ? 0
        : x >= width ? 1
        : (1 + Math.Sin(Math.PI / 2 * x / width)) / 2;
}
