using System.Numerics;
using System.Runtime.CompilerServices;

namespace Angio.Agents;

/// <summary>What one block of agents adds to voxels, in the agents' order.</summary>
internal sealed class Contributions
{
    private int[] _offsets = [];
    private float[] _amounts = [];

    public int Count { get; set; }

    public int Lowest { get; private set; }

    public int Highest { get; private set; }

    public ReadOnlySpan<int> Offsets => _offsets.AsSpan(0, Count);

    public ReadOnlySpan<float> Amounts => _amounts.AsSpan(0, Count);

    /// <summary>Space for this many more. The caller fills some of it and adds that number to <see cref="Count"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MakeRoom(int more, out Span<int> offsets, out Span<float> amounts)
    {
        if (Count + more > _offsets.Length)
        {
            Grow(Math.Max(2 * _offsets.Length, Count + more));
        }

        offsets = _offsets.AsSpan(Count, more);
        amounts = _amounts.AsSpan(Count, more);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindRange()
    {
        var offsets = Offsets;
        Vector<int> lows = new(int.MaxValue),
            highs = new(-1);
        for (; offsets.Length >= Vector<int>.Count; offsets = offsets[Vector<int>.Count..])
        {
            (lows, highs) = (Vector.Min(lows, new Vector<int>(offsets)), Vector.Max(highs, new Vector<int>(offsets)));
        }

        foreach (int offset in offsets)
        {
            (lows, highs) = (Vector.Min(lows, new Vector<int>(offset)), Vector.Max(highs, new Vector<int>(offset)));
        }

        (Lowest, Highest) = (lows[0], highs[0]);
        for (int lane = 1; lane < Vector<int>.Count; lane++)
        {
            (Lowest, Highest) = (Math.Min(Lowest, lows[lane]), Math.Max(Highest, highs[lane]));
        }
    }

    /// <summary>Sends what fell in a closed voxel to the nearest open one.</summary>
    public void KeepIn(Fields.OpenVoxels open)
    {
        foreach (ref int offset in _offsets.AsSpan(0, Count))
        {
            offset = open.NearestTo(offset);
        }
    }

    private void Grow(int capacity)
    {
        Array.Resize(ref _offsets, capacity);
        Array.Resize(ref _amounts, capacity);
    }
}
