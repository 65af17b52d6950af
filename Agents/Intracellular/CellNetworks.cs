using System.Numerics;
using System.Runtime.Intrinsics;

namespace Angio.Agents;

/// <summary>A reaction network whose concentrations are columns of a population, so that they follow each cell through sorting, division and death.</summary>
internal sealed unsafe class CellNetworks
{
    private const double Tolerance = 1e-5;
    private const int RowsPerTask = 64;

    private readonly Cells _cells;
    private readonly string _name;
    private readonly Species[] _species;
    private readonly Column[] _columns;
    private RateLaws? _laws;
    private CellFormulas? _givens;
    private RateSolver[]? _solvers;

    public CellNetworks(Cells cells, string name, ReactionNetwork network)
    {
        var model = cells.Model;
        _cells = cells;
        _name = name;
        _species = network.SpeciesFor(name);
        _columns =
        [
            .. _species.Select(species =>
                cells.AddNumber(model.Qualified(species.Name), model.Publish(species.Name, species))
            ),
        ];
        ulong purpose = RandomKey.Purpose($"attaching {name}");
        cells.OnArrival.Add(row => Start(row, model.RandomKeyFor(purpose).Stream(cells.Entities[row].Id)));

        // A reaction may use a sum over neighbours that is declared later in the step.
        model.WhenComposed(() =>
        {
            _laws = new RateLaws(_species, network.Rates[.._species.Length], Tolerance);
            _givens = new CellFormulas(
                model,
                _laws.Givens.Select(given => new CellFormula($"An input of '{name}'", given))
            );
        });
    }

    public void Advance(Tick tick)
    {
        var workers = _cells.Model.Workers;
        _solvers ??= RateSolver.ForThreads(_laws!, workers);
        _laws!.ReadUniforms();
        _givens!.Take(_cells);
        workers.For((_cells.Count + RowsPerTask - 1) / RowsPerTask, (task, thread) =>
        {
            int end = Math.Min(_cells.Count, (task + 1) * RowsPerTask);
            for (int row = task * RowsPerTask; row < end; row += Vector512<double>.Count)
            {
                Solve(_solvers[thread], row, Math.Min(end - row, Vector512<double>.Count), tick.Dt);
            }
        });
        _laws.TellOfChatter(_cells.Model, $"'{_name}'");
    }

    private void Start(int row, KeyedRandom random)
    {
        for (int species = 0; species < _species.Length; species++)
        {
            _columns[species].Span<double>()[row] = _species[species].DrawInitial(ref random);
        }
    }

    private void Solve(RateSolver solver, int row, int count, double dt)
    {
        for (int species = 0; species < _columns.Length; species++)
        {
            solver.Values[species] = Vector512.Load((double*)_columns[species].Start + row);
        }

        for (int given = 0; given < _laws!.Givens.Length; given++)
        {
            solver.Givens[given] = Vector512.Load(_givens!.RowOf(given) + row);
        }

        int failed = solver.Advance(dt, leastSteps: 1, count);
        if (failed != 0)
        {
            throw Intracellular.Fault(_name, _cells.Entities[row + BitOperations.TrailingZeroCount(failed)]);
        }

        for (int species = 0; species < _columns.Length; species++)
        {
            solver.Values[species] = LaneMath.Flush(solver.Values[species]);
            new Span<double>(solver.Values + species, count).CopyTo(_columns[species].Span<double>()[row..]);
        }
    }
}
