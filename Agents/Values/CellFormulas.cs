using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Angio.Fields;

namespace Angio.Agents;

/// <summary>A formula that is taken cell by cell, and what errors call it.</summary>
internal readonly record struct CellFormula(
    string Name,
    Expr Value,
    double Least = double.NegativeInfinity,
    double Most = double.PositiveInfinity
);

/// <summary>Takes some formulas in every cell, on all threads and in double precision.</summary>
internal sealed unsafe class CellFormulas
{
    private const int Batch = 128;
    private readonly Model _model;
    private readonly CellFormula[] _formulas;
    private readonly Expr[] _symbols;
    private readonly RateLanes _lanes;
    private readonly PinnedList<double> _values = new("the values of cells");
    private bool _isChecked;

    public CellFormulas(Model model, params IEnumerable<CellFormula> formulas)
    {
        _model = model;
        _formulas = [.. formulas];
        var time = Expr.Varying(() => model.Time);
        Expr[] values =
        [
            .. _formulas.Select(formula =>
                formula.Value.Substitute(symbol => symbol == Coordinate.Time ? time : InCell(symbol, formula.Name))
            ),
        ];
        _symbols = [.. Algebra.Symbols(values).Where(symbol => symbol is not Uniform)];
        _lanes = new RateLanes(values, _symbols);
        ReadsVaryingNumbers = Algebra.Symbols(values).Count > _symbols.Length;
    }

    /// <summary>What they read, other than numbers.</summary>
    public IReadOnlyList<Expr> Symbols => _symbols;

    public bool ReadsVaryingNumbers { get; }

    /// <summary>How far apart the formulas' rows lie after <see cref="Take(Cells)"/>.</summary>
    public nint Stride { get; private set; }

    /// <summary>A formula's value in a row, after <see cref="Take(Cells)"/>.</summary>
    public double this[int formula, int row] => _values.Start[formula * Stride + row];

    /// <summary>All of a formula's values, after the same.</summary>
    public double* RowOf(int formula) => _values.Start + formula * Stride;

    /// <summary>Takes them in one population, and keeps the values.</summary>
    public void Take(Cells cells)
    {
        Prepare([cells]);
        Stride = cells.Count;
        Take(cells, _values.Scratch(checked(_formulas.Length * cells.Count)), Stride);
    }

    /// <summary>Takes them in populations that are laid end to end, into a row for each formula.</summary>
    public void Take<T>(JoinedCells joined, T* into, nint stride)
        where T : unmanaged, IFloatingPoint<T>
    {
        Prepare(joined.Populations);
        for (int population = 0; population < joined.Populations.Count; population++)
        {
            Take(joined.Populations[population], into + joined.FirstOf(population), stride);
        }
    }

    private Expr InCell(Expr symbol, string name) =>
        symbol switch
        {
            Field field => FieldSet.Of(_model).Own(field),
            CellValue or Species or Uniform or Coordinate.Symbol => symbol,
            _ => throw new InvalidOperationException(
                $"{name} can use only cells' values, species, fields, densities, coordinates, the time and numbers."
            ),
        };

    private void Prepare(IReadOnlyList<Cells> populations)
    {
        foreach (var symbol in _symbols)
        {
            if (!_isChecked)
            {
                CellSymbols.RequireKnown(symbol, populations);
            }

            (symbol as Field)?.Refresh?.Invoke();
        }

        _isChecked = true;
        _lanes.ReadUniforms();
    }

    private void Take<T>(Cells cells, T* into, nint stride)
        where T : unmanaged, IFloatingPoint<T>
    {
        if (_formulas.Length > 0)
        {
            _model.Workers.ForBlocks(cells.Count, block => TakeBlock(cells, block, into, stride));
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeBlock<T>(Cells cells, Block block, T* into, nint stride)
        where T : unmanaged, IFloatingPoint<T>
    {
        double* inputs = stackalloc double[(_symbols.Length + _formulas.Length) * Batch];
        double* outputs = inputs + _symbols.Length * Batch;
        var point = stackalloc Vector512<double>[_symbols.Length + _formulas.Length];
        new Span<double>(inputs, _symbols.Length * Batch).Clear();
        for (int first = block.Start; first < block.End; first += Batch)
        {
            int count = Math.Min(Batch, block.End - first);
            for (int symbol = 0; symbol < _symbols.Length; symbol++)
            {
                CellSymbols.Read(cells, _symbols[symbol], first, new Span<double>(inputs + symbol * Batch, count));
            }

            for (int lane = 0; lane < count; lane += Vector512<double>.Count)
            {
                Evaluate(inputs + lane, point, outputs + lane);
            }

            for (int formula = 0; formula < _formulas.Length; formula++)
            {
                var values = new ReadOnlySpan<double>(outputs + formula * Batch, count);
                Keep(_formulas[formula], values, cells, first, into + formula * stride + first);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Evaluate(double* inputs, Vector512<double>* point, double* outputs)
    {
        for (int symbol = 0; symbol < _symbols.Length; symbol++)
        {
            point[symbol] = Vector512.Load(inputs + symbol * Batch);
        }

        _lanes.Evaluate(point, point + _symbols.Length);
        for (int formula = 0; formula < _formulas.Length; formula++)
        {
            point[_symbols.Length + formula].Store(outputs + formula * Batch);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Keep<T>(CellFormula formula, ReadOnlySpan<double> values, Cells cells, int first, T* into)
        where T : unmanaged, IFloatingPoint<T>
    {
        double least = formula.Least;
        double most = formula.Most;
        int i = 0;
        for (; i + 2 * Vector<double>.Count <= values.Length; i += 2 * Vector<double>.Count)
        {
            var low = new Vector<double>(values[i..]);
            var high = new Vector<double>(values[(i + Vector<double>.Count)..]);
            if (!IsWithin(low, least, most) || !IsWithin(high, least, most))
            {
                break;
            }

            if (typeof(T) == typeof(float))
            {
                Vector.Narrow(low, high).Store((float*)into + i);
            }
            else
            {
                low.Store((double*)into + i);
                high.Store((double*)into + i + Vector<double>.Count);
            }
        }

        // What is left over, or has a fault in it.
        for (; i < values.Length; i++)
        {
            into[i] =
                values[i] >= least && values[i] <= most
                    ? T.CreateTruncating(values[i])
                    : throw Fault(formula, values[i], cells, first + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsWithin(Vector<double> values, double least, double most) =>
        Vector.GreaterThanOrEqualAll(values, Vector.Create(least))
        && Vector.LessThanOrEqualAll(values, Vector.Create(most));

    private static SimulationException Fault(CellFormula formula, double value, Cells cells, int row)
    {
        string wanted =
            double.IsFinite(formula.Most) ? FormattableString.Invariant($"from {formula.Least} to {formula.Most}")
            : formula.Least == 0 ? "zero or more"
            : "a number";
        return new SimulationException(
            FormattableString.Invariant(
                $"{formula.Name} must be {wanted}, but is {value} in agent {cells.Entities[row].Id} of '{cells.Name}'."
            )
        );
    }
}
