using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Angio.Fields;

namespace Angio.Agents;

/// <summary>
/// A field of amounts per volume that agents lay down, rebuilt before a kernel reads it if they may have changed.
/// Blocks of agents list their contributions in parallel; then each thread owns a slab of voxels and adds those that fall in it,
/// in the agents' order. There are no atomics, and the sums do not depend on the slabs.
/// </summary>
internal sealed unsafe class Deposit
{
    private readonly Model _model;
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

        _model.Workers.For(slabs, (slab, _) =>
            FillSlab(
                values,
                blocks,
                start + Workers.Share(length, slab, slabs),
                start + Workers.Share(length, slab + 1, slabs)
            )
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillSlab(byte* values, int blocks, int start, int end)
    {
        var layout = _field.Layout;
        double perVolume = 1 / layout.Grid.VoxelVolume;
        NativeMemory.Clear(values + (long)start * layout.ItemSize, (nuint)(end - start) * (nuint)layout.ItemSize);
        for (int block = 0; block < blocks; block++)
        {
            var contributions = _shared.Blocks[block];
            if (contributions.Highest < start || contributions.Lowest >= end)
            {
                continue;
            }

            if (layout.IsDouble)
            {
                Add((double*)values, contributions, start, end, perVolume);
            }
            else
            {
                Add((float*)values, contributions, start, end, (float)perVolume);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(T* values, Contributions contributions, int start, int end, T perVolume)
        where T : unmanaged, IFloatingPoint<T>
    {
        var offsets = contributions.Offsets;
        var amounts = contributions.Amounts;
        for (int i = 0; i < offsets.Length; i++)
        {
            if ((uint)(offsets[i] - start) < (uint)(end - start))
            {
                values[offsets[i]] += T.CreateTruncating(amounts[i]) * perVolume;
            }
        }
    }

    /// <summary>Deposits are rebuilt one after another, so they share their lists.</summary>
    private sealed class Shared
    {
        public List<Contributions> Blocks { get; } = [];
    }
}
