namespace Angio.Agents;

/// <summary>Moves cells under their pair forces, and leaves each population sorted in space, which makes every other pass over it faster.</summary>
internal sealed unsafe class Mechanics
{
    private readonly Model _model;
    private readonly PairForce _force;
    private readonly Cells[] _populations;
    private readonly SpatialSort _sorted;
    private readonly ForceLoop _forces;
    private readonly PinnedList<Body> _joined = new("cell mechanics");
    private readonly PinnedList<int> _ownOrder = new("cell mechanics");

    public Mechanics(Model model, PairForce force, Cells[] populations)
    {
        if (
            populations.Length == 0
            || populations.Distinct().Count() < populations.Length
            || populations.Any(cells => cells.Model != model)
        )
        {
            throw new InvalidOperationException("Mechanics needs one or more different populations of its own model.");
        }

        (_model, _force, _populations) = (model, force, populations);
        _sorted = new SpatialSort(model.Workers);
        _forces = new ForceLoop(model, force, _sorted);
    }

    public void Move(Tick tick)
    {
        int count = _populations.Sum(cells => cells.Count);
        if (count == 0)
        {
            return;
        }

        Body* bodies = _populations is [var only] ? (Body*)only.Table.ColumnOf<Body>().Start : Join(count);
        using (_model.Profiler.Enter("sorting"))
        {
            _sorted.Sort(bodies, count, _force.Range);
        }

        // The sort keeps its own copy of the old positions, so the new ones go straight into the sorted rows.
        _forces.Move(bodies, tick.Dt);
        using var timed = _model.Profiler.Enter("sorting");
        if (_populations is [var cells])
        {
            cells.Table.Reorder(_sorted.Order, _model.Workers, except: cells.Table.ColumnOf<Body>());
        }
        else
        {
            Separate(count);
        }
    }

    /// <summary>Sums the forces on the one population without moving it.</summary>
    public void Sum(Tick tick)
    {
        var cells = _populations[0];
        if (cells.Count == 0)
        {
            return;
        }

        _sorted.Sort((Body*)cells.Table.ColumnOf<Body>().Start, cells.Count, _force.Range);
        Body* sums = _joined.Scratch(cells.Count);
        _forces.Sum(sums);
        var forces = cells.Table.ColumnOf<NetForce>();
        cells.Table.Reorder(_sorted.Order, _model.Workers, except: forces);
        _model.Workers.ForBlocks(cells.Count, block =>
        {
            for (int row = block.Start; row < block.End; row++)
            {
                ((NetForce*)forces.Start)[row] = new NetForce(sums[row].Position);
            }
        });
    }

    private Body* Join(int count)
    {
        _joined.Scratch(count);
        int first = 0;
        foreach (var cells in _populations)
        {
            cells.Bodies.CopyTo(_joined.Span[first..]);
            first += cells.Count;
        }

        return _joined.Start;
    }

    private void Separate(int count)
    {
        int first = 0;
        foreach (var cells in _populations)
        {
            int* order = _ownOrder.Scratch(cells.Count);
            var bodies = cells.Bodies;
            for (int i = 0, row = 0; i < count; i++)
            {
                if ((uint)(_sorted.Order[i] - first) < bodies.Length)
                {
                    bodies[row] = _joined.Start[i];
                    order[row++] = _sorted.Order[i] - first;
                }
            }

            cells.Table.Reorder(order, _model.Workers, except: cells.Table.ColumnOf<Body>());
            first += cells.Count;
        }
    }
}
