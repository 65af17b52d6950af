namespace Angio.Agents;

/// <summary>Links between cells that have these states, and the systems that make, use and break them.</summary>
public sealed class Links<TActor, TTarget> : Links
    where TActor : unmanaged
    where TTarget : unmanaged
{
    internal Links(string name, Cells<TActor> actors, Cells<TTarget> targets, bool isMutual)
        : base(name, actors, targets, isMutual) { }

    /// <summary>
    /// Adds a system in which cells that meet become linked. The meeting's limits count the links that a cell has already. Where both ends
    /// are alike, the meeting is mutual.
    /// </summary>
    public ModelSystem Form(string name, Meeting<TActor, TTarget> meeting)
    {
        if (meeting.IsMutual && !IsMutual)
        {
            throw new InvalidOperationException(
                $"'{Name}' has an actor and a target, so it cannot form mutually. Declare it without targets."
            );
        }

        var pairing = new Pairing(Actors, Targets, name);
        var encounters = new Encounters<TActor, TTarget>(pairing, meeting with { IsMutual = IsMutual }, this);
        List<List<Claim>> granted = [];
        return Model.Rule(name, tick =>
        {
            encounters.List(tick.Dt);
            while (granted.Count < encounters.Blocks)
            {
                granted.Add([]);
            }

            pairing.Claims.Serve((block, claims) => granted[block].AddRange(claims));
            granted.ForEach(claims => AddGranted(claims, pairing.FirstTarget));
        });
    }

    /// <summary>Adds a system in which links break.</summary>
    /// <param name="name">The system's name.</param>
    /// <param name="rate">How often one does, per time, from the states of its cells; infinite for at once.</param>
    /// <param name="beyond">A distance between their centres past which it snaps; none by default.</param>
    public ModelSystem Break(string name, Func<TActor, TTarget, double> rate, double beyond = double.PositiveInfinity)
    {
        Require.Limit(beyond);
        return BreakWhere(name, (CellView actor, in TActor own, CellView target, in TTarget other) =>
            double.IsFinite(beyond) && Model.Grid.Between(actor.Position, target.Position).Length() > beyond
                ? double.PositiveInfinity
                : rate(own, other)
        );
    }

    /// <summary>The same with a rate that sees the whole of both cells.</summary>
    public ModelSystem BreakWhere(string name, PairRate<TActor, TTarget> rate)
    {
        var pairing = new Pairing(Actors, Targets, name);
        return Model.Rule(name, tick =>
        {
            Locate();
            if (Rows.IsEmpty)
            {
                return;
            }

            pairing.Begin(blocks: 0);
            Model.InParallel([], mayLook: false, "inside the rate of a link.", () =>
                Model.Workers.ForBlocks(Rows.Length, block => MarkBroken(block, pairing, rate, tick.Dt))
            );
            DropMarked();
        });
    }

    /// <summary>Adds a system that applies a rule to the two cells of every link, on all threads. A cell's links take their turns in random order.</summary>
    public ModelSystem Rule(string name, PairRule<TActor, TTarget> rule)
    {
        var pairing = new Pairing(Actors, Targets, name);
        var turns = new PairTurns<TActor, TTarget>(pairing, rule);
        return Model.Rule(name, tick =>
        {
            Locate();
            if (Rows.IsEmpty)
            {
                return;
            }

            pairing.Begin(Workers.BlocksIn(Rows.Length));
            Model.Workers.ForBlocks(Rows.Length, block => ListAll(block, pairing));
            turns.Run(Workers.BlocksIn(Rows.Length), tick.Dt);
        });
    }

    private void AddGranted(List<Claim> claims, int firstTarget)
    {
        foreach (var claim in claims)
        {
            AddRows(claim.Actor, claim.Target - firstTarget);
        }

        claims.Clear();
    }

    private void MarkBroken(Block block, Pairing pairing, PairRate<TActor, TTarget> rate, double dt)
    {
        var actors = Actors.Table.ColumnOf<TActor>().Span<TActor>();
        var targets = Targets.Table.ColumnOf<TTarget>().Span<TTarget>();
        for (int link = block.Start; link < block.End; link++)
        {
            var (actor, target) = Rows[link];
            double own = rate(
                new CellView(Actors, actor),
                in actors[actor],
                new CellView(Targets, target),
                in targets[target]
            );
            if (!(own >= 0))
            {
                throw new SimulationException(
                    FormattableString.Invariant(
                        $"The rate at which agent {Actors.Entities[actor].Id} of '{Actors.Name}' loses a link must be zero or more, but is {own}."
                    )
                );
            }

            double draw = KeyedRandom.ToUniform(pairing.BitsOf(actor, pairing.FirstTarget + target));
            if (draw < own * dt && draw < 1 - Math.Exp(-own * dt))
            {
                Mark(link);
            }
        }
    }

    private void ListAll(Block block, Pairing pairing)
    {
        var claims = pairing.Claims[block.Number].MakeRoom(block.Count);
        pairing.Claims[block.Number].Count = block.Count;
        for (int i = 0; i < block.Count; i++)
        {
            var (actor, target) = Rows[block.Start + i];
            double wait = KeyedRandom.ToUniform(pairing.BitsOf(actor, pairing.FirstTarget + target));
            claims[i] = new Claim(actor, pairing.FirstTarget + target, Claim.PriorityOf((float)wait));
        }
    }
}
