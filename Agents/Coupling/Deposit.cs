using System.Numerics;
using System.Runtime.CompilerServices;
using Angio.Fields;

namespace Angio.Agents;

/// <summary>
/// A field of amounts per volume that agents lay down, rebuilt before a kernel reads it if they may have changed.
/// Blocks of agents list their contributions in parallel; then each thread owns a slab of voxels and adds those that fall in it,
/// in the agents' order. There are no atomics, and the sums do not depend on the slabs.
/// </summary>
internal sealed unsafe class Deposit
{
    // A voxel that holds more agents than this has lost digits in single precision.
    private const int Crowded = 1024;

    private readonly Model _model;
    private readonly (double Sum, double Amount)[] _largest;
    private readonly Field _field;
    private readonly string _phase;
    private readonly Func<int> _prepare;
    private readonly Action<Block, Contributions> _contribute;
    private readonly Shared _shared;
    private (int Start, int End) _written;
    private long _freshAt = -1;

    private Deposit(Model model, string name, Func<int> prepare, Action<Block, Contributions> contribute)
    {
        (_model, _prepare, _contribute, _phase) = (model, prepare, contribute, $"{name} to voxels");
        _shared = model.Shared(_ => new Shared());
        _field = FieldSet.Of(model).Derive(name);
        _field.Refresh = Refresh;
        _largest = new (double, double)[model.Workers.Count];
    }

    /// <param name="model">The model.</param>
    /// <param name="name">Whose deposit it is.</param>
    /// <param name="prepare">Gives the number of agents.</param>
    /// <param name="contribute">Lists what a block of them adds.</param>
    public static Expr Of(Model model, string name, Func<int> prepare, Action<Block, Contributions> contribute) =>
        new Deposit(model, name, prepare, contribute)._field;

    private void Refresh()
    {
        if (_freshAt == _model.Schedule.Revision)
        {
            return;
        }

        // Waiting for the device is the solver's time, not the deposit's.
        byte* values = _field.Array.ForWriting();
        using var timed = _model.Profiler.Enter(_phase);
        int agents = _prepare(),
            blocks = Workers.BlocksIn(agents);
        while (_shared.Blocks.Count < blocks)
        {
            _shared.Blocks.Add(new Contributions());
        }

        _model.Workers.ForBlocks(agents, block =>
        {
            var contributions = _shared.Blocks[block.Number];
            contributions.Count = 0;
            _contribute(block, contributions);
            if (_field.Owner.Open is { } open)
            {
                contributions.KeepIn(open);
            }

            contributions.FindRange();
        });
        Scatter(values, blocks);
        _freshAt = _model.Schedule.Revision;
    }

    private void Scatter(byte* values, int blocks)
    {
        int lowest = int.MaxValue,
            highest = -1;
        for (int block = 0; block < blocks; block++)
        {
            (lowest, highest) = (
                Math.Min(lowest, _shared.Blocks[block].Lowest),
                Math.Max(highest, _shared.Blocks[block].Highest)
            );
        }

        // Only the voxels that hold, or held, something are touched.
        var before = _written.End > _written.Start ? _written : (Start: int.MaxValue, End: 0);
        int start = Math.Min(lowest, before.Start),
            length = Math.Max(highest + 1, before.End) - start,
            slabs = _model.Workers.Count;
        _written = (lowest, highest + 1);
        if (length <= 0)
        {
            return;
        }

        int Edge(int slab) => start + Workers.Share(length, slab, slabs);
        if (_field.Layout.IsDouble)
        {
            _model.Workers.For(slabs, (slab, _) => FillSlab((double*)values, blocks, Edge(slab), Edge(slab + 1)));
            return;
        }

        _model.Workers.For(slabs, (slab, _) =>
            _largest[slab] = FillSlab((float*)values, blocks, Edge(slab), Edge(slab + 1))
        );
        if (_largest.Max(static slab => slab.Sum) > Crowded * _largest.Max(static slab => slab.Amount))
        {
            double* sums = WideSums.For(_field);
            _model.Workers.For(slabs, (slab, _) =>
            {
                FillSlab(sums, blocks, Edge(slab), Edge(slab + 1));
                WideSums.Narrow(sums, (float*)values, Edge(slab), Edge(slab + 1));
            });
        }
    }

    /// <summary>Gives the largest sum in a voxel, and the largest that one agent added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Sum, double Amount) FillSlab<T>(T* values, int blocks, int start, int end)
        where T : unmanaged, IFloatingPoint<T>
    {
        T perVolume = T.CreateTruncating(1 / _field.Layout.Grid.VoxelVolume);
        T largestSum = T.Zero,
            largestAmount = T.Zero;
        new Span<T>(values + start, end - start).Clear();
        for (int block = 0; block < blocks; block++)
        {
            var contributions = _shared.Blocks[block];
            if (contributions.Highest < start || contributions.Lowest >= end)
            {
                continue;
            }

            var offsets = contributions.Offsets;
            var amounts = contributions.Amounts;
            for (int i = 0; i < offsets.Length; i++)
            {
                if ((uint)(offsets[i] - start) < (uint)(end - start))
                {
                    T amount = T.CreateTruncating(amounts[i]) * perVolume;
                    T sum = values[offsets[i]] + amount;
                    values[offsets[i]] = sum;
                    largestSum = T.MaxNative(largestSum, T.Abs(sum));
                    largestAmount = T.MaxNative(largestAmount, T.Abs(amount));
                }
            }
        }

        return (double.CreateTruncating(largestSum), double.CreateTruncating(largestAmount));
    }

    /// <summary>Deposits are rebuilt one after another, so they share their lists.</summary>
    private sealed class Shared
    {
        public List<Contributions> Blocks { get; } = [];
    }
}
