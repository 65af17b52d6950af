using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio.Fields;

/// <summary>
/// Solves the reactions of some fields together, in each voxel on its own. It runs on the host and in double precision whatever the back end,
/// since every voxel takes sub-steps of its own.
/// </summary>
internal sealed unsafe class CoupledReactions
{
    private const double Tolerance = 1e-4;

    // A rate may switch at a time that no step ends on, and a solver sees only the times that it samples.
    private const int LeastStepsInTime = 8;

    private readonly Field[] _fields;
    private readonly FieldSet _owner;
    private readonly RateLaws _laws;
    private readonly RateSolver[] _solvers;
    private readonly DitherSequence _dither;
    private readonly Kernel? _hold;
    private readonly bool _readsTime;
    private readonly nint[] _arrays;
    private double _dt;

    public CoupledReactions(Field[] fields, Expr[] rates)
    {
        _fields = fields;
        _owner = fields[0].Owner;
        _dither = DitherSequence.Even(_owner.Model);

        // The solver reads plain fields only, so positions and shifted values are first put into fields of their own.
        var held = Algebra
            .Symbols(rates)
            .Where(symbol => symbol is not (Field or Uniform))
            .Distinct()
            .ToDictionary(symbol => symbol, _ => _owner.Temporary($"{fields[0].Name} (held)", _owner.Layout));
        _hold = held.Count > 0 ? new Kernel([.. held.Select(pair => (pair.Value, pair.Key))]) : null;

        // The time is one more unknown: the share of the step that has passed. It stays just inside the step, whose ends may be switches.
        _readsTime = Algebra.Symbols(rates).Contains(_owner.Time);
        Expr passed = new();
        var instant = Expr.Varying(() => Math.Min(_owner.Model.Timer.Instant, _dt / 4));
        var dt = Expr.Varying(() => _dt);
        var time = _owner.Time + Expr.Min(Expr.Max((passed - 1) * dt, instant), dt - instant);
        Expr[] placed =
        [
            .. rates.Select(rate =>
                rate.Substitute(symbol => symbol == _owner.Time ? time : held.GetValueOrDefault(symbol) ?? symbol)
            ),
        ];
        _laws = _readsTime
            ? new RateLaws([.. fields, passed], [.. placed, 1 / dt], Tolerance)
            : new RateLaws(fields, placed, Tolerance);
        _solvers = RateSolver.ForThreads(_laws, _owner.Model.Workers);
        _arrays = new nint[fields.Length + _laws.Givens.Length];
    }

    /// <summary>Takes the lagged and shifted values as they are now.</summary>
    public void HoldGivens() => _hold?.Run();

    public void Advance(double dt)
    {
        _dt = dt;
        _dither.Next();
        _laws.ReadUniforms();
        Array.ForEach(_laws.Givens, given => ((Field)given).Refresh?.Invoke());
        for (int slot = 0; slot < _arrays.Length; slot++)
        {
            _arrays[slot] =
                slot < _fields.Length
                    ? (nint)_fields[slot].Array.ForWriting()
                    : (nint)((Field)_laws.Givens[slot - _fields.Length]).Array.ForReading();
        }

        const int VectorsPerTask = 64;
        var layout = _owner.Layout;
        int vectors = layout.Rows * VectorsPerRow;
        _owner.Model.Workers.For((vectors + VectorsPerTask - 1) / VectorsPerTask, (task, thread) =>
        {
            int first = task * VectorsPerTask;
            int end = Math.Min(vectors, first + VectorsPerTask);
            if (layout.IsDouble)
            {
                Advance<double>(_solvers[thread], first, end);
            }
            else
            {
                Advance<float>(_solvers[thread], first, end);
            }
        });
        _laws.TellOfChatter(_owner.Model, $"'{_fields[0].Name}'");
    }

    private static int Lanes => Vector512<double>.Count;

    private int VectorsPerRow => (_owner.Layout.Nx + Lanes - 1) / Lanes;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance<T>(RateSolver solver, int firstVector, int endVector)
        where T : unmanaged
    {
        var layout = _owner.Layout;
        for (int vector = firstVector; vector < endVector; vector++)
        {
            var (row, column) = Math.DivRem(vector, VectorsPerRow);
            int i = column * Lanes;
            int at = layout.RowOffset(row) + i;
            Load<T>(solver, at);
            int failed = solver.Advance(_dt, _readsTime ? LeastStepsInTime : 1, layout.Nx - i);
            if (failed != 0)
            {
                throw Failure(i + BitOperations.TrailingZeroCount(failed), row);
            }

            var inRow = Vector512.LessThan(Vector512<double>.Indices, Vector512.Create((double)(layout.Nx - i)));
            for (int n = 0; n < _fields.Length; n++)
            {
                if (!LaneMath.StoreWide(solver.Values[n] & inRow, (T*)_arrays[n] + at, _dither.Current))
                {
                    throw Failure(i, row);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load<T>(RateSolver solver, int at)
        where T : unmanaged
    {
        for (int n = 0; n < _fields.Length; n++)
        {
            solver.Values[n] = LaneMath.LoadWide((T*)_arrays[n] + at);
        }

        for (int n = _fields.Length; n < _arrays.Length; n++)
        {
            solver.Givens[n - _fields.Length] = LaneMath.LoadWide((T*)_arrays[n] + at);
        }

        // From 1 to 2, so that it has a size to measure its error against.
        if (_readsTime)
        {
            solver.Values[_fields.Length] = Vector512<double>.One;
        }
    }

    private SimulationException Failure(int i, int row) =>
        new(
            $"The field '{string.Join("' or '", _fields.Select(field => field.Name))}' became infinite or not a number near voxel ({i}, {row % _owner.Layout.Ny}, {row / _owner.Layout.Ny}). Check the reactions for a division by zero, or for growth without bound."
        );
}
