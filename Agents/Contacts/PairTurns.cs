namespace Angio.Agents;

/// <summary>Applies a rule to the two cells of each claim that is granted, and then settles their births and removals.</summary>
internal sealed unsafe class PairTurns<TActor, TTarget>
    where TActor : unmanaged
    where TTarget : unmanaged
{
    private readonly Pairing _pairing;
    private readonly PairRule<TActor, TTarget> _rule;
    private readonly PendingEvents _ofActors;
    private readonly PendingEvents _ofTargets;
    private bool? _mayLook;

    public PairTurns(Pairing pairing, PairRule<TActor, TTarget> rule)
    {
        _pairing = pairing;
        _rule = pairing.Actors.Model.Captured.Watch(rule);
        _ofActors = new PendingEvents(pairing.Actors);
        _ofTargets = pairing.Actors == pairing.Targets ? _ofActors : new PendingEvents(pairing.Targets);
    }

    public void Run(int blocks, double dt)
    {
        var model = _pairing.Actors.Model;
        _ofActors.Prepare(2 * blocks);
        _ofTargets.Prepare(2 * blocks);
        _mayLook ??= RuleReach.MaySeeOthers(_rule);
        model.InParallel(
            [_pairing.Actors.Table, _pairing.Targets.Table],
            _mayLook.Value,
            "inside a rule between cells. Use the cells' Divide() or Remove(), or a CommandBuffer.",
            () => _pairing.Claims.Serve((block, granted) => GiveTurns(block, granted, dt))
        );

        _ofActors.Settle(areInOrder: false);
        _ofTargets.Settle(areInOrder: false);
    }

    private static Cell CellOf(Cells cells, CellEvents events, double dt) =>
        new(cells, (Body*)cells.Table.ColumnOf<Body>().Start, events, dt);

    private void GiveTurns(int block, ReadOnlySpan<Claim> granted, double dt)
    {
        if (granted.IsEmpty)
        {
            return;
        }

        var actors = _pairing.Actors;
        var actor = CellOf(actors, _ofActors[2 * block], dt);
        var target = CellOf(_pairing.Targets, _ofTargets[2 * block + 1], dt);
        using var scope = Turn.Begin(actors.Model.Schedule);
        try
        {
            GiveTurns(granted, ref actor, ref target, scope.Turn);
        }
        catch (Exception error)
        {
            throw AgentFault.Of(actor.Entity, actors.Name, error);
        }
    }

    private void GiveTurns(ReadOnlySpan<Claim> granted, ref Cell actor, ref Cell target, Turn turn)
    {
        var identities = (Entity*)_pairing.Actors.Table.Identities.Start;
        var actorStates = (TActor*)_pairing.Actors.Table.ColumnOf<TActor>().Start;
        var targetStates = (TTarget*)_pairing.Targets.Table.ColumnOf<TTarget>().Start;
        var key = _pairing.Key;
        foreach (var claim in granted)
        {
            ulong stream = _pairing.BitsOf(claim.Actor, claim.Target);
            int targetRow = claim.Target - _pairing.FirstTarget;
            turn.GiveTo(identities + claim.Actor);
            actor.BeginTurn(claim.Actor, key.Stream(stream));
            target.BeginTurn(targetRow, key.Stream(~stream));
            _rule(ref actor, ref actorStates[claim.Actor], ref target, ref targetStates[targetRow]);
            if (actor.IsLeaving)
            {
                _pairing.Claims.Retire(claim.Actor);
            }

            if (target.IsLeaving)
            {
                _pairing.Claims.Retire(claim.Target);
            }
        }
    }
}
