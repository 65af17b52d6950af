namespace Angio.Scenarios;

/// <summary>How a behaviour, or the volume, varies among the first cells of a type.</summary>
/// <param name="Behaviour">The behaviour; null for the volume.</param>
/// <param name="IsNormal">Whether it is normal, or else uniform.</param>
/// <param name="Base">The base of the logarithm that is so distributed; 0 if the value itself is.</param>
/// <param name="Mu">The mean of a normal one.</param>
/// <param name="Sigma">Its deviation.</param>
/// <param name="Least">The lower bound of the value.</param>
/// <param name="Most">The upper bound.</param>
/// <param name="Where">Its file and line.</param>
internal sealed record Distribution(
    int? Behaviour,
    bool IsNormal,
    double Base,
    double Mu,
    double Sigma,
    double Least,
    double Most,
    string Where
)
{
    private const int MostDraws = 100_000;

    // Deviations that no draw passes, since a uniform number has 53 bits.
    private const double WidestDraw = 9;

    /// <summary>A value that no draw is above.</summary>
    public double Highest => IsNormal ? Math.Min(Most, FromLogarithm(Mu + WidestDraw * Sigma)) : Most;

    public static IEnumerable<Distribution> Read(SettingsNode all, CellDefinition definition, Vocabulary vocabulary)
    {
        foreach (var node in all.All("distribution"))
        {
            if (all.Flag("enabled") == false || node.Flag("enabled") == false)
            {
                node.IgnoreAll();
                continue;
            }

            node.Ignore("min", "max", "mu", "sigma", "lower_bound", "upper_bound");
            string name = node["behavior"].Text;
            var read = Read(
                node,
                name.Equals("volume", StringComparison.OrdinalIgnoreCase)
                    ? null
                    : vocabulary.Behaviour(name, node.Where)
            );
            double given = read.Behaviour is { } behaviour ? definition.Values[behaviour] : definition.Volume;
            yield return read.Least > read.Most ? throw node.Error("its lower bound is above its upper one")
            : node.Flag("check_base") != false && (given < read.Least || given > read.Most)
                ? throw node.Error(
                    FormattableString.Invariant(
                        $"the base value, {given}, is outside its bounds. Change either, or set check_base=\"false\""
                    )
                )
            : read;
        }
    }

    public double Draw(ref KeyedRandom random)
    {
        if (!IsNormal)
        {
            return FromLogarithm(
                Base == 0 ? random.Uniform(Least, Most) : random.Uniform(Math.Log(Least), Math.Log(Most))
            );
        }

        for (int draw = 0; draw < MostDraws; draw++)
        {
            double value = FromLogarithm(random.Normal(Mu, Sigma));
            if (value > Least && value < Most)
            {
                return value;
            }
        }

        throw new InputException($"{Where}: next to no draw of this distribution falls within its bounds.");
    }

    private static Distribution Read(SettingsNode node, int? behaviour)
    {
        double Needed(string tag) => node[tag].Signed(initial: true) ?? throw node[tag].Missing();
        Distribution Normal(double logBase) =>
            new(
                behaviour,
                IsNormal: true,
                logBase,
                Needed("mu"),
                node["sigma"].Number(initial: true) ?? throw node["sigma"].Missing(),
                node["lower_bound"].Signed(initial: true) ?? double.NegativeInfinity,
                node["upper_bound"].Signed(initial: true) ?? double.PositiveInfinity,
                node.Where
            );
        return node.Attribute("type")?.ToLowerInvariant() switch
        {
            "uniform" => new(behaviour, IsNormal: false, 0, 0, 0, Needed("min"), Needed("max"), node.Where),
            "loguniform" => new(
                behaviour,
                IsNormal: false,
                Math.E,
                0,
                0,
                node["min"].Positive(initial: true) ?? throw node["min"].Missing(),
                Needed("max"),
                node.Where
            ),
            "normal" => Normal(0),
            "lognormal" => Normal(Math.E),
            "log10normal" => Normal(10),
            _ => throw node.Error("its type must be Uniform, LogUniform, Normal, LogNormal or Log10Normal"),
        };
    }

    private double FromLogarithm(double value) => Base == 0 ? value : Math.Pow(Base, value);
}
