using System.Runtime.CompilerServices;

namespace Angio.Agents;

/// <summary>One cell's claim on another, by their places. The least priority is served first.</summary>
internal record struct Claim(int Actor, int Target, uint Priority)
{
    public const int PriorityBits = 26;

    /// <summary>A priority that rises with a time of waiting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint PriorityOf(float wait) =>
        (BitConverter.SingleToUInt32Bits(wait) & int.MaxValue) >> (31 - PriorityBits);
}

/// <summary>The claims that one block of cells has made, and those of them that still wait in each band of priority.</summary>
internal sealed class ClaimBlock
{
    public const int Bands = 16;

    /// <summary>A band is chosen by a priority's leading bits, which tell sixteenths of an octave.</summary>
    public const int IgnoredBits = Claim.PriorityBits - 12;

    private readonly int[] _starts = new int[Bands];
    private readonly int[] _waiting = new int[Bands];
    private Claim[] _claims = [];

    public int Count { get; set; }

    /// <summary>The number, among those of all blocks, of its first claim in a round.</summary>
    public uint FirstNumber { get; set; }

    public ReadOnlySpan<Claim> All => _claims.AsSpan(0, Count);

    /// <summary>Space for this many more. The caller fills some of it and adds that number to <see cref="Count"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Claim> MakeRoom(int more)
    {
        if (Count + more > _claims.Length)
        {
            Array.Resize(ref _claims, Count + Count / 4 + more + 256);
        }

        return _claims.AsSpan(Count, more);
    }

    public Span<Claim> Waiting(int band) => _claims.AsSpan(_starts[band], _waiting[band]);

    public void KeepFirst(int band, int count) => _waiting[band] = count;

    /// <summary>A stable counting sort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SortIntoBands(ReadOnlySpan<byte> bandOf, Span<Claim> scratch)
    {
        All.CopyTo(scratch);
        Span<int> cursors = stackalloc int[Bands];
        foreach (var claim in scratch)
        {
            cursors[bandOf[(int)(claim.Priority >> IgnoredBits)]]++;
        }

        cursors.CopyTo(_waiting);
        for (int band = 0, start = 0; band < Bands; start += _waiting[band++])
        {
            _starts[band] = cursors[band] = start;
        }

        var claims = _claims.AsSpan();
        foreach (var claim in scratch)
        {
            claims[cursors[bandOf[(int)(claim.Priority >> IgnoredBits)]]++] = claim;
        }
    }
}
