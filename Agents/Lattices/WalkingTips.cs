namespace Angio.Agents;

/// <summary>How tips jump between voxels and branch, at rates per time.</summary>
public sealed record WalkingGrowth
{
    /// <summary>The rate of a jump from a voxel to a neighbour across a face, such as <see cref="DensityWalk.Rate"/>.</summary>
    public required Func<Voxel, Voxel, double> JumpRate { get; init; }

    /// <summary>The rate at which a tip in this voxel, once old enough, starts a new sprout in a free neighbour; none by default.</summary>
    public Func<Voxel, double> BranchRate { get; init; } = _ => 0;

    /// <summary>The time after a branching during which the two tips neither branch nor fuse with each other's trails.</summary>
    public double BranchAge { get; init; }

    /// <summary>Whether a tip ends on entering another sprout's trail.</summary>
    public bool Anastomosis { get; init; } = true;

    /// <summary>The parts into which a step is cut. A tip jumps at most once in each, with its rate times their length as the chance.</summary>
    public int SubSteps { get; init; } = 1;
}

/// <summary>
/// Vessel tips that jump between voxels at given rates, and mark the free ones that they enter as their sprout's. Unlike those of
/// <see cref="LatticeVessels{TState}"/>, they keep time by rates, may step back, and may share a voxel.
/// </summary>
public sealed class WalkingTips
{
    private readonly Model _model;
    private readonly Table _tips;
    private readonly Column _sites;
    private readonly Column _sprouts;
    private readonly LatticeAgents<TrailCell> _trail;
    private readonly Saved<long> _fusions;

    internal WalkingTips(Model model, string name)
    {
        (_model, _trail, _fusions) = (
            model,
            new LatticeAgents<TrailCell>(model, name),
            model.State<long>($"{name} fusions")
        );
        _tips = model.World.AddTable($"{name} tips", ComponentLayout.Of<Voxel>(), ComponentLayout.Of<SproutAge>());
        (_sites, _sprouts) = (_tips.ColumnOf<Voxel>(), _tips.ColumnOf<SproutAge>());
        model.SnapshotParts.Add(
            new SnapshotPart(_tips.Population, () =>
                VtkFile.Vertices(
                    VtkArray.Of("position", _tips.Count, row => model.Grid.CentreOf(Tips[row])),
                    VtkArray.OfTable(_tips, "Voxel.i", "Voxel.j", "Voxel.k")
                )
            )
        );
    }

    /// <summary>Where the active tips are.</summary>
    public ReadOnlySpan<Voxel> Tips => _sites.Span<Voxel>();

    /// <summary>The voxels that any tip has entered.</summary>
    public ReadOnlySpan<Voxel> Trail => _trail.Sites;

    /// <summary>The anastomoses made so far.</summary>
    public long Fusions => _fusions.Value;

    /// <summary>Starts a sprout.</summary>
    public void Add(Voxel site)
    {
        int row = _model.Grid.Contains(site)
            ? _tips.Create()
            : throw new InputException(
                $"A tip of '{_trail.Name}' would start at ({site.I}, {site.J}, {site.K}), outside the lattice."
            );
        _sites.Span<Voxel>()[row] = site;
        _trail.TryAdd(site, new TrailCell(_tips.Entities[row]));
    }

    /// <summary>Adds a system in which the tips take their turns, one at a time.</summary>
    public ModelSystem Grow(string name, WalkingGrowth rule)
    {
        Require.Positive(rule.SubSteps);
        Require.NotNegative(rule.BranchAge);
        ulong[] purposes = [.. Enumerable.Range(0, rule.SubSteps).Select(part => RandomKey.Purpose($"{name} {part}"))];
        return _model.Rule(name, tick =>
        {
            foreach (ulong purpose in purposes)
            {
                // From the end, so that new tips and those that fill a gap wait for the next turn.
                var key = _model.RandomKeyFor(purpose);
                for (int row = _tips.Count - 1; row >= 0; row--)
                {
                    var tip = _tips.Entities[row];
                    try
                    {
                        TakeTurn(row, rule, key.Stream(tip.Id), tick.Dt / rule.SubSteps);
                    }
                    catch (Exception error)
                    {
                        throw AgentFault.Of(tip, _tips.Population, error);
                    }
                }
            }
        });
    }

    private void TakeTurn(int row, WalkingGrowth rule, KeyedRandom random, double dt)
    {
        var (self, site, (partner, age)) = (_tips.Entities[row], Tips[row], _sprouts.Span<SproutAge>()[row]);
        if (
            Jump(site, rule, ref random, dt) is var next
            && next != site
            && !_trail.TryAdd(next, new TrailCell(self))
            && rule.Anastomosis
            && _trail.States[_trail.IndexAt(next)].Sprout is var owner
            && owner != self
            && (owner != partner || age >= rule.BranchAge)
        )
        {
            _fusions.Value++;
            _tips.RemoveAt(row);
            return;
        }

        (_sites.Span<Voxel>()[row], _sprouts.Span<SproutAge>()[row].Age) = (next, age + dt);
        if (age >= rule.BranchAge && random.Chance(rule.BranchRate(next) * dt))
        {
            Branch(row, ref random);
        }
    }

    private Voxel Jump(Voxel site, WalkingGrowth rule, ref KeyedRandom random, double dt)
    {
        int directions = 2 * _model.Grid.Dimensions;
        Span<double> chances = stackalloc double[directions + 1];
        chances[directions] = 1;
        for (int direction = 0; direction < directions; direction++)
        {
            chances[direction] = _model.Grid.Contains(site.Towards(direction))
                ? Require.NotNegative(rule.JumpRate(site, site.Towards(direction)), "A tip's jump rate") * dt
                : 0;
            chances[directions] -= chances[direction];
        }

        return chances[directions] < 0
                ? throw new SimulationException(
                    FormattableString.Invariant(
                        $"A tip's chances of jumping add up to {1 - chances[directions]:G4}. Shorten the step, or give the tips more sub-steps."
                    )
                )
            : random.Pick(chances) is var picked && picked < directions ? site.Towards(picked)
            : site;
    }

    private void Branch(int row, ref KeyedRandom random)
    {
        Span<double> free = stackalloc double[2 * _model.Grid.Dimensions];
        for (int direction = 0; direction < free.Length; direction++)
        {
            free[direction] = _trail.Occupancy.IsFree(Tips[row].Towards(direction)) ? 1 : 0;
        }

        if (random.Pick(free) is >= 0 and var picked)
        {
            Add(Tips[row].Towards(picked));
            var sprouts = _sprouts.Span<SproutAge>();
            (sprouts[row], sprouts[^1]) = (new SproutAge(_tips.Entities[^1], 0), new SproutAge(_tips.Entities[row], 0));
        }
    }
}

/// <summary>The other tip of its latest branching, and the time since.</summary>
internal record struct SproutAge(Entity Partner, double Age);

internal record struct TrailCell(Entity Sprout);
