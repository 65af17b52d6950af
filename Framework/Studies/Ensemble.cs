namespace Angio;

/// <summary>Runs of one model that differ only in their seeds, side by side in this process.</summary>
public sealed class Ensemble
{
    private Ensemble(Series[] members) => Members = members;

    /// <summary>Each member's series, in the order of their seeds.</summary>
    public IReadOnlyList<Series> Members { get; }

    /// <summary>The spread of a column over the members, for each row that all of them have.</summary>
    public Spread[] this[string column]
    {
        get
        {
            double[][] values = [.. Members.Select(member => member[column])];
            return
            [
                .. Enumerable
                    .Range(0, values.Min(member => member.Length))
                    .Select(row => Spread.Of(values.Select(member => member[row]))),
            ];
        }
    }

    /// <summary>Runs each member to the model's end.</summary>
    /// <param name="members">How many.</param>
    /// <param name="start">Starts one, with the options that it is given.</param>
    /// <param name="options">The ensemble's seed, device and threads.</param>
    public static Ensemble Run(
        int members,
        Func<SimulationOptions, Simulation> start,
        SimulationOptions? options = null
    ) =>
        new(
            Map(
                members,
                own =>
                {
                    using var simulation = start(own);
                    simulation.Run();
                    return simulation.Series;
                },
                options
            )
        );

    /// <summary>
    /// Does any work for each member, sharing the threads among them. A member's seed depends only on the ensemble's seed and its own place,
    /// so neither the thread count nor the ensemble's size changes its result.
    /// </summary>
    /// <param name="members">How many.</param>
    /// <param name="member">Does one member's work, with the options that it is given.</param>
    /// <param name="options">The ensemble's seed, device and threads.</param>
    public static T[] Map<T>(int members, Func<SimulationOptions, T> member, SimulationOptions? options = null)
    {
        options ??= new SimulationOptions();
        var results = new T[(int)Require.Positive(members)];
        using var workers = new Workers(Math.Min(members, options.Threads));
        workers.For(members, (place, _) =>
            results[place] = member(
                options with
                {
                    Seed = SeedOf(options.Seed ?? SimulationOptions.DefaultSeed, place),
                    Threads = options.Threads / workers.Count,
                }
            )
        );
        return results;
    }

    // Hashed, so that the ensembles of neighbouring seeds share no member; 53 bits, so that it survives JSON and spreadsheets.
    internal static ulong SeedOf(ulong seed, long place) =>
        new RandomKey(seed, RandomKey.Purpose("ensemble"), 0).Stream((ulong)place).Bits() >> 11;
}
