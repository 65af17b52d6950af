using System.Numerics;
using System.Runtime.Intrinsics;

namespace Angio.Agents;

/// <summary>Sums the forces on each sorted cell. Every cell sums its own, so nothing is shared between threads.</summary>
internal sealed unsafe class ForceLoop(Model model, PairForce force, SpatialSort sorted, Coincidence coincidence)
{
    private const int RowsPerTask = 16;

    private readonly LaneProgram _law = force.Compile();
    private readonly PinnedList<float> _uniforms = new("a force law");
    private readonly Candidates[] _candidates =
    [
        .. Enumerable.Range(0, model.Workers.Count).Select(_ => new Candidates()),
    ];
    private Action<ForceLoop, Candidates, int, int, int>? _sumRow;

    public SpatialSort Sorted => sorted;

    public Coincidence Coincidence => coincidence;

    public float* Uniforms => _uniforms.Start;

    public Body* Sums { get; private set; }

    /// <summary>Writes the force on each cell, as a position, and its stiffness, as a radius, to its sorted place.</summary>
    /// <param name="sums">A body for each cell.</param>
    /// <param name="finish">Given the first and the end of each run of cells that is done, while that is still in the cache.</param>
    public void Sum(Body* sums, Action<int, int> finish)
    {
        _sumRow ??= Vector512.IsHardwareAccelerated
            ? ForceRow<Vector512<float>, Widest<float>>.Compile(_law)
            : ForceRow<Vector<float>, Native<float>>.Compile(_law);
        _law.ReadUniforms(_uniforms);
        Sums = sums;
        int rows = sorted.BinsY * sorted.BinsZ;
        model.Workers.For((rows + RowsPerTask - 1) / RowsPerTask, (task, thread) =>
        {
            for (int row = task * RowsPerTask; row < Math.Min(rows, (task + 1) * RowsPerTask); row++)
            {
                PrepareAndSum(row, _candidates[thread], finish);
            }
        });
    }

    private void PrepareAndSum(int row, Candidates candidates, Action<int, int> finish)
    {
        var starts = new ReadOnlySpan<int>(sorted.Starts + row * sorted.BinsX, sorted.BinsX + 1);
        if (starts[0] != starts[^1])
        {
            int firstBin = starts.IndexOfAnyExcept(starts[0]) - 1,
                lastBin = starts.LastIndexOfAnyExcept(starts[^1]);
            candidates.Merge(sorted, row % sorted.BinsY, row / sorted.BinsY, firstBin, lastBin);
            _sumRow!(this, candidates, row, firstBin, lastBin);
            finish(starts[0], starts[^1]);
        }
    }
}
