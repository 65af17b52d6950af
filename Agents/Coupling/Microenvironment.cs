using Angio.Fields;

namespace Angio.Agents;

/// <summary>One field of a <see cref="Microenvironment"/>.</summary>
/// <param name="Field">A field in double precision. Terms that you give it are advanced apart, at the end of the step.</param>
/// <param name="Diffusivities">Its coefficient of diffusion along each axis of the grid, in length squared per time.</param>
/// <param name="DecayRate">Per time.</param>
public sealed record Substrate(Field Field, IReadOnlyList<double> Diffusivities, double DecayRate)
{
    /// <summary>For each voxel, any value that overwrites it before each sweep and after the last. It is not held within a sweep, as <see cref="Field.Holding"/> would.</summary>
    public Func<Voxel, double?>? Pinned { get; init; }

    /// <summary>How cells trade it; not at all by default.</summary>
    public CellExchange? Exchange { get; init; }

    /// <summary>Where each cell keeps what it has taken, less what it has released; nowhere by default.</summary>
    public CellNumber? Taken { get; init; }
}

/// <summary>
/// Fields that advance by the scheme of BioFVM (Ghaffarizadeh, Friedman and Macklin, Bioinformatics 32 (2016) 1256-1258), for models that must follow it.
/// A sub-step is backward Euler along each axis in turn, with the decay shared among them, and then along each cell's exchange, in the order of the
/// cells' identities. It is of first order, has no error control, and runs on the host.
/// </summary>
public sealed class Microenvironment
{
    // Below this, a thread takes a whole field, and never waits for another within a sub-step.
    private const long VoxelsWorthSharing = 200_000;

    private readonly Cells _cells;
    private readonly SubstrateSolver[] _solvers;
    private readonly VoxelQueues _queues;
    private readonly CellFormulas _rates;
    private readonly bool _mayKeepRates;
    private (long Changes, long Turnover, long Lendings, double Dt) _ratesAt = (-1, 0, 0, 0);

    internal Microenvironment(Cells cells, Substrate[] substrates)
    {
        var model = cells.Model;
        model.RequireComposing();
        model.RequireBox("A microenvironment", mayWrap: true);
        if (model.Precision != Precision.Double)
        {
            throw new InputException("A microenvironment needs Precision.Double in model.Space(...).");
        }

        if (Array.Exists(substrates, substrate => substrate.Pinned is not null))
        {
            model.NoteVoxelNumbers();
        }

        List<CellFormula> rates = [];
        _cells = cells;
        _queues = new VoxelQueues(cells);
        _solvers =
        [
            .. substrates.Select(substrate => new SubstrateSolver(
                substrate,
                _queues,
                rates,
                SharesEachField ? model.Workers : new Workers(1)
            )),
        ];
        _rates = new CellFormulas(model, rates);
        _mayKeepRates =
            !_rates.ReadsVaryingNumbers
            && _rates.Symbols.All(symbol =>
                symbol is not Field && !substrates.Any(substrate => substrate.Taken == symbol)
            );
    }

    private bool SharesEachField => _cells.Model.Grid.VoxelCount > VoxelsWorthSharing;

    /// <summary>Adds a system that takes some sub-steps, whatever time it covers. Several such systems can share a step, with others between them.</summary>
    /// <param name="name">The system's name.</param>
    /// <param name="subSteps">How many.</param>
    /// <param name="length">The length of each, in the scenario's unit of time.</param>
    public ModelSystem Advance(string name, int subSteps, double length)
    {
        Require.Positive(subSteps);
        Require.Positive(length);
        var model = _cells.Model;
        model.NoteStepIsFixed("a microenvironment takes sub-steps of a stated length");
        bool isStale = true;
        Action<int, int> advanceOne = (substrate, _) =>
            _solvers[substrate].Advance(subSteps, length, isStale ? _rates : null);
        var system = model.Rule(name, _ =>
        {
            isStale = TakeRates(length);
            Array.ForEach(_solvers, static solver => solver.Borrow());
            model.Workers.For(
                SharesEachField ? 1 : _solvers.Length,
                SharesEachField ? (_, _) => AdvanceInTurn(advanceOne) : advanceOne
            );
        });
        system.LeavesAgentsAlone = true;
        return system;
    }

    private void AdvanceInTurn(Action<int, int> advanceOne)
    {
        for (int substrate = 0; substrate < _solvers.Length; substrate++)
        {
            advanceOne(substrate, 0);
        }
    }

    /// <summary>Says whether they may have changed.</summary>
    private bool TakeRates(double length)
    {
        var now = (_cells.Model.Schedule.Changes, _cells.Table.Turnover, _cells.Table.Lendings, length);
        if (_mayKeepRates && now == _ratesAt)
        {
            return false;
        }

        _ratesAt = now;
        if (Array.Exists(_solvers, static solver => solver.IsTraded))
        {
            _rates.Take(_cells);
            _queues.Form();
        }

        return true;
    }
}
