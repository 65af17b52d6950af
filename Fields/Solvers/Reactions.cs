namespace Angio.Fields;

/// <summary>Sorts the reactions of some fields into those that have an exact solution and groups that must be solved together.</summary>
internal sealed class Reactions(Field[] fields)
{
    // In single precision, a smaller loss in a step would drown in the rounding of the diffusion.
    private const double SlowestDecayInDiffusion = 1e-4;

    /// <summary>Whether a field's decay is advanced with the reactions. Where it commutes with them, it goes with the diffusion instead.</summary>
    public bool TakesDecayOf(Field u)
    {
        bool isProportional = u.Reaction.IsAffineIn(u) && u.Reaction.With(u, 0).Constant == 0;
        bool isRead = fields.Any(other => other != u && Reads(other, u));
        bool isSlow = !u.Layout.IsDouble && u.DecayRate * u.Owner.Model.Dt < SlowestDecayInDiffusion;
        return u.DecayRate > 0 && (u.Diffusivity == 0 || !isProportional || isRead || isSlow);
    }

    /// <summary>What advances them all over a given time, in order.</summary>
    public Action<double>[] Stages()
    {
        var groups = Groups([.. fields.Where(u => Rate(u).Constant != 0)]).ToLookup(HasExactSolution);
        (Field, Expr)[] exact = [.. groups[true].Select(group => (group[0], Rate(group[0])))];
        CoupledReactions[] coupled =
        [
            .. groups[false].Select(group => new CoupledReactions([.. group], [.. group.Select(Rate)])),
        ];

        // Lagged and shifted values are from before the step, so all that read them come before any that changes a field.
        return
        [
            .. coupled.Select(group => (Action<double>)(_ => group.HoldGivens())),
            .. exact.Length > 0 ? [ExponentialEuler.Exact(exact)] : (Action<double>[])[],
            .. coupled.Select(group => (Action<double>)group.Advance),
        ];
    }

    private static bool Reads(Field reader, Expr symbol) => Algebra.Symbols(reader.Reaction).Contains(symbol);

    private static List<List<Field>> Groups(Field[] reacting)
    {
        var groups = new List<List<Field>>();
        foreach (var u in reacting)
        {
            var joined = groups.FindAll(group => group.Exists(other => Reads(u, other) || Reads(other, u)));
            groups.RemoveAll(joined.Contains);
            groups.Add([.. joined.SelectMany(group => group), u]);
        }

        return groups;
    }

    private static bool HasExactSolution(List<Field> group) =>
        group is [var u] && u.Reaction.IsAffineIn(u) && !Reads(u, u.Owner.Time);

    private Expr Rate(Field u) => TakesDecayOf(u) ? Transport.Reaction(u) : u.Reaction;
}
