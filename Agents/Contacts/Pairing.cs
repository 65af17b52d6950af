using System.Runtime.CompilerServices;

namespace Angio.Agents;

/// <summary>Two populations, or one in both roles, with a place and a random word for each cell, and the claims between them.</summary>
internal sealed unsafe class Pairing(Cells actors, Cells targets, string name)
{
    private const int Batch = 256;
    private const ulong Golden = 0x9E3779B97F4A7C15;
    private readonly ulong _purpose = RandomKey.Purpose(name);
    private readonly PinnedList<ulong> _words = new("claims between cells");

    public Cells Actors => actors;

    public Cells Targets { get; } =
        targets.Model == actors.Model
            ? targets
            : throw new InvalidOperationException($"'{targets.Name}' belongs to another model.");

    public Claims Claims { get; } = new(actors.Model.Workers);

    public RandomKey Key { get; private set; }

    /// <summary>The place of the first target. Actors begin at 0.</summary>
    public int FirstTarget { get; private set; }

    /// <summary>Draws the words, and gives every cell room for any number of claims.</summary>
    public void Begin(int blocks)
    {
        Key = actors.Model.RandomKeyFor(_purpose);
        FirstTarget = actors == Targets ? 0 : actors.Count;
        int places = checked(FirstTarget + Targets.Count);
        _words.Scratch(places);
        Claims.Begin(places, blocks);
        actors.Model.Workers.ForBlocks(actors.Count, block => Seat(actors, block, 0));
        if (actors != Targets)
        {
            actors.Model.Workers.ForBlocks(Targets.Count, block => Seat(Targets, block, FirstTarget));
        }
    }

    /// <summary>
    /// Random bits for an ordered pair. A block cipher for each pair would cost more than the search, so the two cells' own words are mixed,
    /// by the finaliser of Steele, Lea and Flood, Proc. OOPSLA (2014) 453-472.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong BitsOf(int actor, int target) => Mixed(_words.Start[actor] + Golden * _words.Start[target]);

    /// <summary>The same for one of a cell's own draws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong OwnBits(int place, int number) => Mixed(_words.Start[place] + Golden * (ulong)number);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mixed(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    [SkipLocalsInit]
    private void Seat(Cells cells, Block block, int firstPlace)
    {
        ulong* words = stackalloc ulong[2 * Batch];
        for (int start = block.Start; start < block.End; start += Batch)
        {
            int count = Math.Min(Batch, block.End - start);
            Key.Prefetch((ulong*)cells.Table.Identities.Start + start, count, words, words + Batch);
            new Span<ulong>(words, count).CopyTo(_words.Span[(firstPlace + start)..]);
        }

        new Span<Claims.Seat>(Claims.Seats + firstPlace + block.Start, block.Count).Fill(
            new Claims.Seat(int.MaxValue, int.MaxValue)
        );
    }
}
