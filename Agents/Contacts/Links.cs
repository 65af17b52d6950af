using System.Numerics;

namespace Angio.Agents;

/// <summary>A link between two cells.</summary>
/// <param name="Actor">The cell that made it.</param>
/// <param name="Target">The other.</param>
public readonly record struct Link(Entity Actor, Entity Target);

/// <summary>
/// Links between cells, which last from step to step. A link ends when either cell is removed or leaves its population, and stays with the
/// mother at a division.
/// </summary>
public unsafe class Links : IShowsNoState
{
    private const int None = -1;

    private readonly PinnedList<Link> _links;
    private readonly PinnedList<(int Actor, int Target)> _rows = new("links between cells");

    // Each actor's links, as a chain.
    private readonly PinnedList<int> _firstOfActor = new("links between cells");
    private readonly PinnedList<int> _nextOfActor = new("links between cells");
    private readonly List<Link> _toMake = [];
    private readonly HashSet<Link> _toEnd = [];
    private readonly HashSet<Link> _unmade = [];
    private readonly IdentityFilter _named = new();
    private long _locatedAt = None;
    private long _countedAt = None;

    internal Links(string name, Cells actors, Cells targets, bool isMutual)
    {
        Name = name;
        Actors = actors;
        Targets = targets;
        IsMutual = isMutual;
        _links = Model.Store(new SavedList<Link>($"links/{name}")).Items;
        PerCell = new CellValue($"their number of '{name}'");
        foreach (var cells in Populations)
        {
            cells.AddNumber(name, PerCell);
        }

        Model.Schedule.Guards.Add(Tidy);
        Model.BeforeSaving.Add(Tidy);
        Model.SnapshotParts.Add(new SnapshotPart(name, AsLines));
    }

    /// <summary>The name that snapshots and errors use.</summary>
    public string Name { get; }

    /// <summary>The number of links.</summary>
    public int Count => All.Length;

    /// <summary>The links, oldest first. The span is good until the next system runs.</summary>
    public ReadOnlySpan<Link> All
    {
        get
        {
            if (!Model.World.Pass.IsRunning)
            {
                Tidy();
            }

            return _links.Span;
        }
    }

    /// <summary>How many links each cell has, at either end.</summary>
    public CellValue PerCell { get; }

    internal Cells Actors { get; }

    internal Cells Targets { get; }

    internal bool IsMutual { get; }

    internal Model Model => Actors.Model;

    /// <summary>The rows of each link's cells, after <see cref="Locate"/>.</summary>
    internal Span<(int Actor, int Target)> Rows => _rows.Span;

    internal Cells[] Populations => Actors == Targets ? [Actors] : [Actors, Targets];

    private long Turnover => Actors.Table.Turnover + Targets.Table.Turnover;

    private long Arrangement => Turnover + Actors.Table.Moves + Targets.Table.Moves;

    /// <summary>Links two cells, unless they are linked, in <see cref="Model.Initially"/> or in a rule of the model.</summary>
    public void Add(Entity actor, Entity target)
    {
        Model.World.RequireUnlocked();
        if (actor == target || RowOf(actor, Actors) == None || RowOf(target, Targets) == None)
        {
            throw new InvalidOperationException(
                $"'{Name}' links a cell of '{Actors.Name}' to another of '{Targets.Name}', which agents {actor.Id} and {target.Id} are not."
            );
        }

        Change(new Link(actor, target), isMade: true);
    }

    /// <summary>Makes each link exert a force on both its cells, at any distance, in a system of <see cref="AgentModel.Mechanics"/> that moves them.</summary>
    /// <param name="mechanics">That system's name.</param>
    /// <param name="force">Positive where it repels: a spring is <c>pair => stiffness * (pair.Contact - pair.Distance)</c>.</param>
    public void Pull(string mechanics, Func<CellPair, Expr> force) =>
        Mechanics.Named(Model, mechanics).Links.Add(this, force);

    internal Links Of(Cells cells) =>
        cells == Actors || cells == Targets
            ? this
            : throw new InvalidOperationException($"'{Name}' does not link cells of '{cells.Name}'.");

    /// <summary>Notes a link to make or to end when they are next located.</summary>
    internal void Change(Link link, bool isMade)
    {
        if (isMade)
        {
            _toMake.Add(link);
        }
        else
        {
            _toEnd.Add(link);
        }

        _locatedAt = _countedAt = None;
    }

    /// <summary>Finds the rows of each link's cells, and ends the links that have lost one.</summary>
    internal void Locate()
    {
        if (_locatedAt == Arrangement)
        {
            return;
        }

        GiveEachARow();
        EndThoseNoted();
        MakeThoseNoted();
        GiveEachARow();
        Model.Workers.ForBlocks(_links.Count, block =>
        {
            for (int link = block.Start; link < block.End; link++)
            {
                var (actor, target) = _links[link];
                _rows[link] = (RowOf(actor, Actors, _rows[link].Actor), RowOf(target, Targets, _rows[link].Target));
            }
        });
        DropMarked();
        _locatedAt = Arrangement;
    }

    /// <summary>Marks a located link, on any thread, for <see cref="DropMarked"/>.</summary>
    internal void Mark(int link) => _rows[link].Actor = None;

    internal void DropMarked()
    {
        int kept = 0;
        for (int link = 0; link < _links.Count; link++)
        {
            _links[kept] = _links[link];
            _rows[kept] = _rows[link];
            kept += _rows[link].Actor != None && _rows[link].Target != None ? 1 : 0;
        }

        _countedAt = kept < _links.Count ? None : _countedAt;
        _links.Resize(kept);
        _rows.Resize(kept);
    }

    /// <summary>Adds a link to those that have been located.</summary>
    internal void AddRows(int actor, int target)
    {
        _links.Add(new Link(Actors.Entities[actor], Targets.Entities[target]));
        _rows.Add((actor, target));
        _countedAt = None;
    }

    /// <summary>Takes from each cell's room for claims the links that it has, and makes ready for <see cref="Joins"/>.</summary>
    internal void TakeRoomIn(Pairing pairing)
    {
        Locate();
        _firstOfActor.Scratch(Actors.Count);
        _firstOfActor.Span.Fill(None);
        _nextOfActor.Scratch(_links.Count);
        var seats = pairing.Claims.Seats;
        for (int link = 0; link < _links.Count; link++)
        {
            var (actor, target) = _rows[link];
            _nextOfActor[link] = _firstOfActor[actor];
            _firstOfActor[actor] = link;
            seats[actor].AsActor--;
            (IsMutual ? ref seats[target].AsActor : ref seats[pairing.FirstTarget + target].AsTarget)--;
        }
    }

    internal bool Joins(int actor, int target) => Leads(actor, target) || (IsMutual && Leads(target, actor));

    internal Vector3 Span(int link) =>
        Model.Grid.Between(Actors.BodyRows[_rows[link].Actor].Position, Targets.BodyRows[_rows[link].Target].Position);

    private bool Leads(int from, int to)
    {
        int link = _firstOfActor[from];
        while (link != None && _rows[link].Target != to)
        {
            link = _nextOfActor[link];
        }

        return link != None;
    }

    private int RowOf(Entity cell, Cells cells) =>
        Model.World.Index.TryFind(cell, out var table, out int row) && table == cells.Table ? row : None;

    /// <summary>The same for a cell that is most likely still in the row where it was.</summary>
    private int RowOf(Entity cell, Cells cells, int likely) =>
        (uint)likely < (uint)cells.Count && cells.Table.Entities[likely] == cell ? likely : RowOf(cell, cells);

    private void GiveEachARow()
    {
        _rows.Resize(Math.Min(_rows.Count, _links.Count));
        while (_rows.Count < _links.Count)
        {
            _rows.Add((None, None));
        }
    }

    private bool IsToEnd(Link link) =>
        _toEnd.Contains(link)
        || (IsMutual && _toEnd.Contains(new Link(link.Target, link.Actor)))
        || _toEnd.Contains(new Link(link.Actor, default))
        || _toEnd.Contains(new Link(link.Target, default));

    private bool MayBeNamed(Link link) => _named.MayHave(link.Actor) | _named.MayHave(link.Target);

    private void EndThoseNoted()
    {
        if (_toEnd.Count == 0)
        {
            return;
        }

        _named.Clear();
        foreach (var link in _toEnd)
        {
            _named.Add(link.Actor);
        }

        int kept = 0;
        for (int link = 0; link < _links.Count; link++)
        {
            _links[kept] = _links[link];
            _rows[kept] = _rows[link];
            kept += MayBeNamed(_links[kept]) && IsToEnd(_links[kept]) ? 0 : 1;
        }

        _links.Resize(kept);
        _rows.Resize(kept);
        _toEnd.Clear();
    }

    private void MakeThoseNoted()
    {
        if (_toMake.Count == 0)
        {
            return;
        }

        Link Key(Link link) => IsMutual && link.Target.Id < link.Actor.Id ? new Link(link.Target, link.Actor) : link;
        _named.Clear();
        foreach (var link in _toMake)
        {
            _unmade.Add(Key(link));
            _named.Add(link.Actor);
        }

        foreach (var link in _links.Span)
        {
            if (MayBeNamed(link))
            {
                _unmade.Remove(Key(link));
            }
        }

        foreach (var link in _toMake)
        {
            bool isNew = _unmade.Remove(Key(link));
            if (isNew && link.Actor != link.Target)
            {
                _links.Add(link);
            }
        }

        _toMake.Clear();
    }

    private void Tidy()
    {
        if (_countedAt == Turnover)
        {
            return;
        }

        Locate();
        var ofActors = Actors.RequireNumber(PerCell).Span<double>();
        var ofTargets = Targets.RequireNumber(PerCell).Span<double>();
        ofActors.Clear();
        ofTargets.Clear();
        foreach (var (actor, target) in Rows)
        {
            ofActors[actor]++;
            ofTargets[target]++;
        }

        _countedAt = Turnover;
        Model.Schedule.ReviseAllButPlaces();
    }

    private VtkFile AsLines()
    {
        Locate();
        Vector3 End(int end) => Actors.BodyRows[_rows[end / 2].Actor].Position + end % 2 * Span(end / 2);
        return VtkFile.Lines(
            VtkArray.Of("position", 2L * _links.Count, End),
            VtkArray.Of("ends", 2L * _links.Count, end => end),
            [
                VtkArray.Of("actor", _links.Count, link => _links[link].Actor.Id),
                VtkArray.Of("target", _links.Count, link => _links[link].Target.Id),
            ]
        );
    }
}
