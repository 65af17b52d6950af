namespace Angio.Agents;

/// <summary>How a new segment's diameter follows from its parent's: multiplied by a factor, then kept between two limits.</summary>
/// <param name="Factor">The ratio of the new diameter to the parent's.</param>
/// <param name="Min">The least diameter.</param>
/// <param name="Max">The greatest diameter.</param>
public sealed record Taper(double Factor, double Min, double Max)
{
    /// <summary>The new segment is as wide as its parent.</summary>
    public static Taper None { get; } = new(1, 0, double.PositiveInfinity);

    internal float Apply(float diameter) =>
        (float)
            Math.Clamp(
                Require.NotNegative(Factor, "A taper's factor") * diameter,
                Require.NotNegative(Min, "A taper's least diameter"),
                Require.Rate(Max, "A taper's greatest diameter")
            );
}
