using System.Numerics;
using System.Runtime.Intrinsics;

namespace Angio.Agents;

/// <summary>Sums the forces, and any other terms, over the neighbours of each sorted cell. Every cell sums its own, so nothing is shared between threads.</summary>
internal sealed unsafe class PairLoop
{
    private const int RowsPerTask = 16;

    private readonly Model _model;
    private readonly JoinedCells _joined;
    private readonly PinnedList<float> _uniforms = new("a force law");
    private readonly PinnedList<float> _valuesByPlace = new("the values of neighbours");
    private readonly PinnedList<float> _values = new("the values of neighbours");
    private readonly PinnedList<float> _totals = new("sums over neighbours");
    private readonly Candidates[] _candidates;
    private Action<PairLoop, Candidates, int, int, int>? _sumRow;
    private int* _places;

    public PairLoop(Model model, PairProgram program, SpatialSort sorted, JoinedCells joined, string name)
    {
        _model = model;
        _joined = joined;
        _candidates = [.. Enumerable.Range(0, model.Workers.Count).Select(_ => new Candidates())];
        Program = program;
        Sorted = sorted;
        Coincidence = new Coincidence(model, name, sorted, cell => joined.EntityAt(_places[cell]));
    }

    public PairProgram Program { get; }

    public SpatialSort Sorted { get; }

    public Coincidence Coincidence { get; }

    public float* Uniforms => _uniforms.Start;

    public Body* Forces { get; private set; }

    /// <summary>How far apart the rows of <see cref="OwnValues"/>, <see cref="OtherValues"/> and <see cref="Totals"/> lie. Each is in sorted order.</summary>
    public nint Stride { get; private set; }

    public float* OwnValues => _values.Start;

    public float* OtherValues => _values.Start + Program.OwnValues * Stride;

    public float* Totals => _totals.Start;

    private int Values => Program.OwnValues + Program.OtherValues;

    /// <summary>Takes the cells' values, which then hold for any number of sums.</summary>
    public void TakeValues()
    {
        Stride = _joined.Count;
        Program.Values.Take(_joined, _valuesByPlace.Scratch(checked(Values * _joined.Count)), Stride);
        _values.Scratch(Values * _joined.Count);
        _totals.Scratch(checked(Program.Terms * _joined.Count));
    }

    /// <summary>Writes the force on each cell, as a position, and its stiffness, as a radius, to its sorted place.</summary>
    /// <param name="places">For each sorted cell, its place among the joined ones.</param>
    /// <param name="forces">A body for each cell; null if there is no force.</param>
    /// <param name="finish">Given the first and the end of each run of cells that is done, while that is still in the cache.</param>
    public void Sum(int* places, Body* forces, Action<int, int> finish)
    {
        _sumRow ??= Vector512.IsHardwareAccelerated
            ? PairRow<Vector512<float>, Widest<float>>.Compile(Program)
            : PairRow<Vector<float>, Native<float>>.Compile(Program);
        Program.Program.ReadUniforms(_uniforms);
        Forces = forces;
        _places = places;
        if (Values > 0)
        {
            _model.Workers.ForBlocks(_joined.Count, SortValues);
        }

        int rows = Sorted.BinsY * Sorted.BinsZ;
        _model.Workers.For((rows + RowsPerTask - 1) / RowsPerTask, (task, thread) =>
        {
            for (int row = task * RowsPerTask; row < Math.Min(rows, (task + 1) * RowsPerTask); row++)
            {
                PrepareAndSum(row, _candidates[thread], finish);
            }
        });
    }

    /// <summary>Stores the latest sums in the cells, which must still be in their joined places.</summary>
    public void KeepSums()
    {
        float* totals = Totals;
        foreach (var sum in Program.Sums)
        {
            float* own = totals;
            _model.Workers.ForBlocks(_joined.Count, block => Keep(sum, own, block));
            totals += (sum.IsMean ? 2 : 1) * Stride;
        }
    }

    private void Keep(NeighbourSum sum, float* totals, Block block)
    {
        for (int population = 0; population < _joined.Populations.Count; population++)
        {
            var cells = _joined.Populations[population];
            double* kept = (double*)cells.RequireNumber(sum.Value).Start;
            int first = _joined.FirstOf(population);
            uint count = (uint)cells.Count;
            for (int cell = block.Start; cell < block.End; cell++)
            {
                if ((uint)(_places[cell] - first) < count)
                {
                    double total = float.IsFinite(totals[cell]) ? totals[cell] : throw Fault(sum, cell);
                    kept[_places[cell] - first] = sum.IsMean ? total / Math.Max(totals[Stride + cell], 1) : total;
                }
            }
        }
    }

    private SimulationException Fault(NeighbourSum sum, int cell) =>
        new($"In {_joined.Describe(_places[cell])}, {sum.Value.Description} is infinite or not a number.");

    private void SortValues(Block block)
    {
        int* places = _places;
        for (int value = 0; value < Values; value++)
        {
            float* from = _valuesByPlace.Start + value * Stride;
            float* into = _values.Start + value * Stride;
            for (int cell = block.Start; cell < block.End; cell++)
            {
                into[cell] = from[places[cell]];
            }
        }
    }

    private void PrepareAndSum(int row, Candidates candidates, Action<int, int> finish)
    {
        if (Sorted.TryFindOccupied(row, out int firstBin, out int lastBin))
        {
            candidates.Merge(
                Sorted,
                row,
                firstBin,
                lastBin,
                new Candidates.Extras(OtherValues, Program.OtherValues, Stride)
            );
            _sumRow!(this, candidates, row, firstBin, lastBin);
            finish(Sorted.Starts[row * Sorted.BinsX], Sorted.Starts[(row + 1) * Sorted.BinsX]);
        }
    }
}
