namespace Angio.Agents;

/// <summary>
/// How tips move on a lattice. A tip never steps back, or onto its own sprout. Where it has two or more ways to go it may branch
/// and take two; otherwise it may wait, or take one. It lays a cell in an empty voxel, and ends by anastomosis in one that holds any.
/// </summary>
public sealed record LatticeGrowth<TState>
{
    /// <summary>How strongly a tip is drawn from its voxel to a neighbour; zero or less for not at all.</summary>
    public required Func<Voxel, Voxel, double> Weight { get; init; }

    /// <summary>The chance that a tip in this voxel branches in a step; none by default.</summary>
    public Func<Voxel, double> BranchChance { get; init; } = _ => 0;

    /// <summary>The chance that a tip that does not branch stays where it is.</summary>
    public double WaitChance
    {
        get;
        init => field = Require.NotNegative(value, nameof(WaitChance));
    }

    /// <summary>Whether a tip goes on, given its voxel and the state of the cell there; always by default.</summary>
    public Func<Voxel, TState, bool> Continues { get; init; } = (_, _) => true;
}

/// <summary>Vessels that grow on the lattice: tips that walk, branch and fuse, and the cells that they leave behind, one in each voxel.</summary>
public sealed class LatticeVessels<TState>
    where TState : unmanaged
{
    private readonly LatticeAgents<Heading> _tips;
    private readonly Column _lineages;
    private readonly Saved<SproutTally> _tally;

    internal LatticeVessels(Model model, string name)
    {
        Cells = new LatticeAgents<TState>(model, name);
        _lineages = Cells.Table.AddColumn(ComponentLayout.Of<Lineage>());
        _tips = new LatticeAgents<Heading>(model, $"{name} tips");
        _tally = model.State<SproutTally>($"{name} tally");
    }

    /// <summary>The endothelial cells. A new one has the default state.</summary>
    public LatticeAgents<TState> Cells { get; }

    /// <summary>Where the growing tips are. Each is on a cell of its own.</summary>
    public ReadOnlySpan<Voxel> Tips => _tips.Sites;

    /// <summary>The anastomoses made so far.</summary>
    public long Fusions => _tally.Value.Fusions;

    /// <summary>The voxels where a tip has branched.</summary>
    public IEnumerable<Voxel> BranchPoints =>
        Enumerable.Range(0, Cells.Count).Where(row => Lineages[row].Branched).Select(row => Cells.Sites[row]);

    private Span<Lineage> Lineages => _lineages.Span<Lineage>();

    /// <summary>Starts a sprout: a cell with a tip on it, unless the voxel is taken or outside the grid.</summary>
    public bool TrySprout(Voxel site) =>
        TryLay(site, ++_tally.Value.Sprouts) && _tips.TryAdd(site, new Heading(site, _tally.Value.Sprouts));

    /// <summary>Adds a system in which the tips move, one at a time in random order.</summary>
    public ModelSystem Grow(string name, LatticeGrowth<TState> rule) =>
        _tips.Rule(name, (ref tip, ref heading) => Advance(ref tip, ref heading, rule));

    private void Advance(ref LatticeAgent tip, ref Heading heading, LatticeGrowth<TState> rule)
    {
        var (site, grid) = (tip.Site, Cells.Model.Grid);
        int own = Cells.IndexAt(site),
            ways = 0;
        if (own < 0 || !rule.Continues(site, Cells.States[own]))
        {
            tip.Remove();
            return;
        }

        Span<double> weights = stackalloc double[2 * grid.Dimensions];
        for (int direction = 0; direction < weights.Length; direction++)
        {
            var next = site.Towards(direction);
            bool open =
                grid.Contains(next)
                && next != heading.Previous
                && !(Cells.IndexAt(next) is >= 0 and var row && Lineages[row].Sprout == heading.Sprout);
            weights[direction] = open ? Require.Number(rule.Weight(site, next), "A weight") : 0;
            ways += weights[direction] > 0 ? 1 : 0;
        }

        bool branches = ways >= 2 && tip.Random.Chance(rule.BranchChance(site));
        if (ways == 0 || (!branches && tip.Random.Chance(rule.WaitChance)))
        {
            return;
        }

        int first = tip.Random.Pick(weights);
        heading = heading with { Previous = site };
        if (!(Arrive(site.Towards(first), heading.Sprout) && tip.TryMove(site.Towards(first))))
        {
            tip.Remove();
        }

        if (branches)
        {
            (weights[first], Lineages[own].Branched) = (0, true);
            var second = site.Towards(tip.Random.Pick(weights));
            _ = Arrive(second, ++_tally.Value.Sprouts) && _tips.TryAdd(second, new Heading(site, _tally.Value.Sprouts));
        }
    }

    /// <summary>Lays a cell, or counts an anastomosis where there is one already.</summary>
    private bool Arrive(Voxel site, int sprout)
    {
        bool laid = TryLay(site, sprout);
        _tally.Value.Fusions += laid ? 0 : 1;
        return laid;
    }

    private bool TryLay(Voxel site, int sprout)
    {
        bool laid = Cells.TryAdd(site);
        if (laid)
        {
            Lineages[^1].Sprout = sprout;
        }

        return laid;
    }
}

internal record struct Heading(Voxel Previous, int Sprout);

internal record struct Lineage(int Sprout, bool Branched);

internal record struct SproutTally(long Fusions, int Sprouts);
