using System.Runtime.CompilerServices;

namespace Angio.Agents;

/// <summary>Lists the claims of a <see cref="Meeting{TActor, TTarget}"/>: the pairs in reach whose time falls within the step.</summary>
internal sealed unsafe class Encounters<TActor, TTarget>
    where TActor : unmanaged
    where TTarget : unmanaged
{
    // More meetings in a step than this count as "at once", and such pairs wait this share of a step at most.
    private const double Instantly = 1e20;

    private readonly Pairing _pairing;
    private readonly Meeting<TActor, TTarget> _meeting;
    private readonly Links? _links;
    private readonly CellIndex _index;
    private readonly CellFormulas _perActor;
    private readonly CellFormulas _perTarget;

    /// <param name="pairing">The cells.</param>
    /// <param name="meeting">Which of them meet.</param>
    /// <param name="links">If they meet to be linked: pairs that are linked already take up room, and do not meet.</param>
    public Encounters(Pairing pairing, Meeting<TActor, TTarget> meeting, Links? links = null)
    {
        var model = pairing.Actors.Model;
        bool isWithinOne = pairing.Actors == pairing.Targets;
        if (meeting.IsMutual && !isWithinOne)
        {
            throw new InvalidOperationException(
                $"A mutual meeting is within one population, not between '{pairing.Actors.Name}' and '{pairing.Targets.Name}'."
            );
        }

        _pairing = pairing;
        _meeting = meeting;
        _links = links;
        _index = new CellIndex(model, meeting.Reach, [pairing.Targets]);
        _perActor = new CellFormulas(model, new CellFormula("PerActor", meeting.PerActor, Least: 0));
        _perTarget = new CellFormulas(model, new CellFormula("PerTarget", meeting.PerTarget, Least: 0));
        bool isOnceEach = links is null && meeting.PerActor.Constant == 1 && meeting.PerTarget.Constant == 1;
        pairing.Claims.SharesRoom = isWithinOne && (meeting.IsMutual || isOnceEach);
    }

    public int Blocks => Workers.BlocksIn(_pairing.Actors.Count);

    public void List(double dt)
    {
        var model = _pairing.Actors.Model;
        _pairing.Begin(Blocks);
        _index.Refresh();
        GiveRoom(_pairing.Actors, _meeting.PerActor, _perActor, firstPlace: 0, asActor: true);
        GiveRoom(_pairing.Targets, _meeting.PerTarget, _perTarget, _pairing.FirstTarget, asActor: false);
        _links?.TakeRoomIn(_pairing);
        model.InParallel([], mayLook: false, "inside the rate of a meeting.", () =>
            model.Workers.ForBlocks(_pairing.Actors.Count, block => ListBlock(block, dt))
        );
    }

    private void GiveRoom(Cells cells, Expr limit, CellFormulas perCell, int firstPlace, bool asActor)
    {
        if (limit.Constant is null or < 0 or double.NaN)
        {
            perCell.Take(cells);
        }

        cells.Model.Workers.ForBlocks(cells.Count, block =>
        {
            var seats = _pairing.Claims.Seats + firstPlace;
            for (int row = block.Start; row < block.End; row++)
            {
                (asActor ? ref seats[row].AsActor : ref seats[row].AsTarget) = (int)
                    Math.Min(limit.Constant ?? perCell[0, row], int.MaxValue);
            }
        });
    }

    private void ListBlock(Block block, double dt)
    {
        var actors = _pairing.Actors;
        var lister = _pairing.Claims.ListerOf(block.Number);
        var states = new States(
            (TActor*)actors.Table.ColumnOf<TActor>().Start,
            (TTarget*)_pairing.Targets.Table.ColumnOf<TTarget>().Start - _pairing.FirstTarget
        );
        var bodies = (Body*)actors.Table.ColumnOf<Body>().Start;
        int actor = 0;
        try
        {
            for (int i = block.Start; i < block.End; i++)
            {
                // In sorted order, one search finds in the cache what the last one read.
                actor = actors == _pairing.Targets ? _index.Sorted.Order[i] : i;
                if (_pairing.Claims.Seats[actor].AsActor > 0)
                {
                    ListOf(actor, bodies[actor], states, lister, dt);
                }
            }
        }
        catch (Exception error)
        {
            throw AgentFault.Of(actors.Entities[actor], actors.Name, error);
        }
    }

    private void ListOf(int actor, Body body, States states, in Claims.Lister lister, double dt)
    {
        int* order = _index.Sorted.Order;
        int firstTarget = _pairing.FirstTarget;
        bool isMutual = _meeting.IsMutual;
        for (var near = _index.Near(body.Position, body.Radius); near.MoveNext(); )
        {
            int target = firstTarget + order[near.Current];
            if (isMutual ? target > actor : target != actor)
            {
                ulong bits = _pairing.BitsOf(actor, target);
                bool swapsRoles = isMutual && (bits & 1) == 1;
                Consider(swapsRoles ? target : actor, swapsRoles ? actor : target, bits, states, lister, dt);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Consider(int actor, int target, ulong bits, States states, in Claims.Lister lister, double dt)
    {
        double draw = KeyedRandom.ToUniform(bits);
        double expected = _meeting.Rate is { } rate
            ? Require.Rate(rate(states.Actors[actor], states.Targets[target]), "The rate of a meeting") * dt
            : Instantly;

        // The wait, in steps, is -ln(1 - draw) / expected, which is at least draw / expected.
        if (draw >= expected)
        {
            return;
        }

        double wait = expected < Instantly ? -Math.Log(1 - draw) / expected : draw / Instantly;
        if (wait < 1 && _links?.Joins(actor, target - _pairing.FirstTarget) != true)
        {
            lister.Add(new Claim(actor, target, Claims.PriorityOf((float)wait)));
        }
    }

    /// <summary>Both by place.</summary>
    private readonly struct States(TActor* actors, TTarget* targets)
    {
        public TActor* Actors => actors;

        public TTarget* Targets => targets;
    }
}
