namespace Angio.Agents;

/// <summary>Moves cells under their pair forces, and leaves each population sorted in space, which makes every other pass over it faster.</summary>
internal sealed unsafe class Mechanics
{
    private const int SubStepsWorthANotice = 1000;
    private const double MostSubSteps = 1e6;

    private readonly Model _model;
    private readonly string _name;
    private readonly PairForce _force;
    private readonly Cells[] _populations;
    private readonly SpatialSort _sorted;
    private readonly ForceLoop _forces;
    private readonly Displacement _displacement;
    private readonly PinnedList<Body> _joined = new("cell mechanics");
    private readonly PinnedList<int> _ownOrder = new("cell mechanics");
    private readonly PinnedList<int> _earlierOrder = new("cell mechanics");
    private readonly PinnedList<int> _composedOrder = new("cell mechanics");

    // For each sorted cell, its place in the populations laid end to end.
    private int* _order;
    private bool _hasTold;

    public Mechanics(Model model, string name, PairForce force, Cells[] populations)
    {
        if (
            populations.Length == 0
            || populations.Distinct().Count() < populations.Length
            || populations.Any(cells => cells.Model != model)
        )
        {
            throw new InvalidOperationException("Mechanics needs one or more different populations of its own model.");
        }

        _model = model;
        _name = name;
        _force = force;
        _populations = populations;
        _sorted = new SpatialSort(model.Workers);
        _displacement = new Displacement(model, force, _sorted, Fault);
        _forces = new ForceLoop(
            model,
            force,
            _sorted,
            new Coincidence(model, name, _sorted, cell => AgentAt(cell).Agent)
        );
    }

    public void Move(Tick tick)
    {
        int count = _populations.Sum(cells => cells.Count);
        if (count == 0)
        {
            return;
        }

        Body* bodies = _populations is [var only] ? (Body*)only.Table.ColumnOf<Body>().Start : Join(count);
        Sort(bodies, count);

        // The sort keeps its own copy of the old positions, so the forces, and then the new bodies, go straight into the sorted rows.
        _displacement.Begin(bodies, tick.Dt);
        if (_force.Stepping == Stepping.Controlled)
        {
            TakeSubSteps(bodies, count, tick);
        }
        else
        {
            _forces.Sum(bodies, _displacement.TakePlainStep);
        }

        using var timed = _model.Profiler.Enter("sorting");
        if (_populations is [var cells])
        {
            cells.Table.Reorder(_order, _model.Workers, except: cells.Table.ColumnOf<Body>());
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

        Sort((Body*)cells.Table.ColumnOf<Body>().Start, cells.Count);
        Body* sums = _joined.Scratch(cells.Count);
        _displacement.Begin(sums, tick.Dt);
        _forces.Sum(sums, _displacement.RequireFinite);
        var forces = cells.Table.ColumnOf<NetForce>();
        cells.Table.Reorder(_order, _model.Workers, except: forces);
        _model.Workers.ForBlocks(cells.Count, block =>
        {
            for (int row = block.Start; row < block.End; row++)
            {
                ((NetForce*)forces.Start)[row] = new NetForce(sums[row].Position);
            }
        });
    }

    private void TakeSubSteps(Body* bodies, int count, Tick tick)
    {
        double left = tick.Dt;
        for (int taken = 0; left > 0; taken++)
        {
            if (taken > 0)
            {
                SortAgain(bodies, count);
            }

            _forces.Sum(bodies, _displacement.FindPace);
            double parts = Math.Max(
                1,
                Math.Ceiling(left * _displacement.TakePace() / _model.Options.Refinement.StepShare)
            );
            Advise(taken, parts);
            _displacement.TakeSubStep(count, left / parts, Dither.Even(tick.Step, taken));
            left -= left / parts;
        }
    }

    private void Advise(int taken, double toGo)
    {
        if (taken < SubStepsWorthANotice || (_hasTold && taken + toGo < MostSubSteps))
        {
            return;
        }

        string advice = FormattableString.Invariant(
            $"The forces of '{_name}' are so stiff that a step needs {taken + toGo:G2} sub-steps. Check their units, or raise the viscosity."
        );
        _model.Notice(taken + toGo < MostSubSteps ? advice : throw new SimulationException(advice));
        _hasTold = true;
    }

    private void Sort(Body* bodies, int count)
    {
        using var timed = _model.Profiler.Enter("sorting");
        _sorted.Sort(bodies, count, _force.Range);
        _order = _sorted.Order;
    }

    // The other columns are reordered once, after the last sub-step.
    private void SortAgain(Body* bodies, int count)
    {
        int* earlier = _earlierOrder.Scratch(count);
        new Span<int>(_order, count).CopyTo(_earlierOrder.Span);
        Sort(bodies, count);
        int* latest = _order;
        int* composed = _composedOrder.Scratch(count);
        _model.Workers.ForBlocks(count, block =>
        {
            for (int cell = block.Start; cell < block.End; cell++)
            {
                composed[cell] = earlier[latest[cell]];
            }
        });
        _order = composed;
    }

    private (Entity Agent, Cells Population) AgentAt(int sortedCell)
    {
        int row = _order[sortedCell];
        int population = 0;
        for (; row >= _populations[population].Count; population++)
        {
            row -= _populations[population].Count;
        }

        return (_populations[population].Entities[row], _populations[population]);
    }

    private SimulationException Fault(int sortedCell)
    {
        var (agent, population) = AgentAt(sortedCell);
        return new SimulationException(
            $"The force on agent {agent.Id} of '{population.Name}' is infinite or not a number. Check the force law."
        );
    }

    private Body* Join(int count)
    {
        _joined.Scratch(count);
        int first = 0;
        foreach (var cells in _populations)
        {
            cells.BodyRows.CopyTo(_joined.Span[first..]);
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
            var bodies = cells.BodyRows;
            for (int i = 0, row = 0; i < count; i++)
            {
                if ((uint)(_order[i] - first) < bodies.Length)
                {
                    bodies[row] = _joined.Start[i];
                    order[row++] = _order[i] - first;
                }
            }

            cells.Table.Reorder(order, _model.Workers, except: cells.Table.ColumnOf<Body>());
            first += cells.Count;
        }
    }
}
