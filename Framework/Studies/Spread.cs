using MathNet.Numerics.Distributions;

namespace Angio;

/// <summary>How a number varies over an ensemble.</summary>
/// <param name="Mean">The mean over the members.</param>
/// <param name="Deviation">The sample standard deviation between members; NaN for a single one.</param>
/// <param name="Min">The least value.</param>
/// <param name="Max">The greatest value.</param>
public readonly record struct Spread(double Mean, double Deviation, double Min, double Max)
{
    /// <summary>The number of members.</summary>
    public int Count { get; init; }

    /// <summary>Half the width of the mean's 95% confidence interval, by Student's t; NaN for a single member.</summary>
    public double Margin =>
        Count < 2 ? double.NaN : StudentT.InvCDF(0, 1, Count - 1, 0.975) * Deviation / Math.Sqrt(Count);

    /// <summary>The spread of one or more values.</summary>
    public static Spread Of(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double mean = all.Average();
        return new Spread(
            mean,
            Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1)),
            all.Min(),
            all.Max()
        )
        {
            Count = all.Length,
        };
    }
}
