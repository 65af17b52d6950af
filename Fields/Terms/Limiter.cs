namespace Angio.Fields;

/// <summary>
/// How steep a profile is assumed within a voxel when its contents are carried across a face. Every choice keeps the value on the face between
/// the values on its two sides, so that transport makes no new extreme and no negative density. See Sweby, SIAM J. Numer. Anal. 21 (1984) 995-1011.
/// </summary>
public enum Limiter
{
    /// <summary>The harmonic mean of the two differences. Smooth and of second order: a good default.</summary>
    VanLeer,

    /// <summary>Flat: first order, and smears fronts.</summary>
    Upwind,

    /// <summary>The smaller difference: the most cautious of second order.</summary>
    Minmod,

    /// <summary>The central difference, up to twice the smaller one.</summary>
    MonotonisedCentral,

    /// <summary>The upwind-biased difference of third order, up to twice the smaller one.</summary>
    Koren,

    /// <summary>The steepest allowed: keeps fronts sharp, and squares off smooth humps.</summary>
    Superbee,
}
