using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio.Agents;

/// <summary>One cell's claim on another, by their places. The least priority is served first.</summary>
internal record struct Claim(int Actor, int Target, uint Priority);

/// <summary>
/// Serves claims on all threads, with the result of the plain loop: take them one at a time by priority, and pass over any whose cells have no room left.
/// In each round, a claim that comes first at both its cells has nothing to wait for, and no two such claims share a cell. That is the method of
/// Blelloch, Fineman and Shun, Proc. SPAA (2012) 308-317. Claims are split into bands of priority, so that a round looks at few that must wait.
/// </summary>
internal sealed unsafe class Claims(Workers workers)
{
    private const int Bands = 16;
    private const int SamplesPerBlock = 8;

    // A bid is the round, counted down, the priority and the claim's number, so a later round's bids beat what earlier ones left.
    private const int RoundBits = 6;
    private const int PriorityBits = 26;
    private const int LastRound = (1 << RoundBits) - 1;

    private readonly List<ClaimBlock> _blocks = [];
    private readonly PinnedList<Seat> _seats = new("claims between cells");
    private readonly PinnedList<uint> _samples = new("claims between cells");
    private Vector512<uint> _bandStarts = Vector512<uint>.AllBitsSet;
    private int _blockCount;
    private int _round;

    public delegate void Server(int block, ReadOnlySpan<Claim> granted);

    /// <summary>Whether a cell has one count of room for both roles.</summary>
    public bool SharesRoom { get; set; }

    public Seat* Seats => _seats.Start;

    /// <summary>A priority that rises with a time of waiting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint PriorityOf(float wait) =>
        (BitConverter.SingleToUInt32Bits(wait) & int.MaxValue) >> (31 - PriorityBits);

    /// <summary>Empties it. The caller must then set every seat.</summary>
    public void Begin(int places, int blocks)
    {
        _seats.Scratch(places);
        _blockCount = blocks;
        _round = 0;
        while (_blocks.Count < blocks)
        {
            _blocks.Add(new ClaimBlock());
        }
    }

    public Lister ListerOf(int block) => new(_blocks[block], _bandStarts);

    /// <summary>A cell that has left has no room for anything.</summary>
    public void Retire(int place) => Seats[place].AsActor = Seats[place].AsTarget = 0;

    public void Serve(Server serve)
    {
        int band = 0;
        Action<int, int> bid = (block, _) => Bid(_blocks[block], band);
        Action<int, int> grant = (block, _) => serve(block, Grant(_blocks[block], band));
        for (; band < Bands; band++)
        {
            while (BeginRound(band))
            {
                workers.For(_blockCount, bid);
                workers.For(_blockCount, grant);
            }
        }

        ChooseBands();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Lower(ref ulong best, ulong bid)
    {
        for (ulong seen = best; bid < seen; )
        {
            ulong found = Interlocked.CompareExchange(ref best, bid, seen);
            seen = found == seen ? bid : found;
        }
    }

    /// <summary>Numbers the claims that still wait, and says whether there are any.</summary>
    private bool BeginRound(int band)
    {
        uint waiting = 0;
        for (int block = 0; block < _blockCount; block++)
        {
            _blocks[block].FirstNumber = waiting;
            waiting = checked(waiting + (uint)_blocks[block].Counts[band]);
        }

        if (waiting > 0 && ++_round > LastRound)
        {
            _round = 1;
            workers.ForBlocks(_seats.Count, ForgetBids);
        }

        return waiting > 0;
    }

    private void ForgetBids(Block block)
    {
        for (int place = block.Start; place < block.End; place++)
        {
            Seats[place].BestBid = ulong.MaxValue;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong BidOf(Claim claim, uint number) =>
        ((ulong)(LastRound - _round) << (64 - RoundBits)) | ((ulong)claim.Priority << 32) | number;

    /// <summary>Drops the claims that have no room, and lets the others bid at both their cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Bid(ClaimBlock block, int band)
    {
        var claims = block.Waiting(band);
        Seat* seats = Seats;
        int kept = 0;
        foreach (var claim in claims)
        {
            Seat* actor = seats + claim.Actor;
            Seat* target = seats + claim.Target;
            claims[kept] = claim;
            kept += (actor->AsActor > 0 ? 1 : 0) & ((SharesRoom ? target->AsActor : target->AsTarget) > 0 ? 1 : 0);
        }

        for (int i = 0; i < kept; i++)
        {
            ulong bid = BidOf(claims[i], block.FirstNumber + (uint)i);
            Lower(ref seats[claims[i].Actor].BestBid, bid);
            Lower(ref seats[claims[i].Target].BestBid, bid);
        }

        block.Counts[band] = kept;
    }

    /// <summary>Takes out the claims that bid best at both their cells, and uses up their room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<Claim> Grant(ClaimBlock block, int band)
    {
        var claims = block.Waiting(band);
        var granted = block.RoomToGrant(claims.Length);
        Seat* seats = Seats;
        int kept = 0;
        for (int i = 0; i < claims.Length; i++)
        {
            // Written to both lists and counted in one: which it is, is too random for a branch.
            var claim = claims[i];
            ulong bid = BidOf(claim, block.FirstNumber + (uint)i);
            granted[i - kept] = claim;
            claims[kept] = claim;
            kept += ((seats[claim.Actor].BestBid ^ bid) | (seats[claim.Target].BestBid ^ bid)) != 0 ? 1 : 0;
        }

        granted = granted[..(claims.Length - kept)];
        foreach (var claim in granted)
        {
            seats[claim.Actor].AsActor--;
            (SharesRoom ? ref seats[claim.Target].AsActor : ref seats[claim.Target].AsTarget)--;
        }

        block.Counts[band] = kept;
        return granted;
    }

    /// <summary>Makes the next pass's bands about equally full. They change only the speed.</summary>
    private void ChooseBands()
    {
        _samples.Clear();
        for (int block = 0; block < _blockCount; block++)
        {
            foreach (uint priority in _blocks[block].Samples.AsSpan(0, _blocks[block].Sampled))
            {
                _samples.Add(priority);
            }
        }

        _samples.Span.Sort();
        for (int band = 1; band < Bands && _samples.Count > 0; band++)
        {
            _bandStarts = _bandStarts.WithElement(band, _samples[Workers.Share(_samples.Count, band, Bands)]);
        }
    }

    /// <summary>The best bid for a cell, and how many more claims it has room for in each role.</summary>
    public struct Seat(int asActor, int asTarget)
    {
        public ulong BestBid = ulong.MaxValue;
        public int AsActor = asActor;
        public int AsTarget = asTarget;
    }

    /// <summary>Adds one block's claims.</summary>
    public readonly struct Lister
    {
        private readonly ClaimBlock _block;
        private readonly Vector256<uint> _lowStarts;
        private readonly Vector256<uint> _highStarts;

        public Lister(ClaimBlock block, Vector512<uint> bandStarts)
        {
            _block = block;
            _lowStarts = bandStarts.GetLower();
            _highStarts = bandStarts.GetUpper();
            block.Sampled = 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Claim claim)
        {
            var priority = Vector256.Create(claim.Priority);
            uint low = Vector256.LessThanOrEqual(_lowStarts, priority).ExtractMostSignificantBits();
            uint high = Vector256.LessThanOrEqual(_highStarts, priority).ExtractMostSignificantBits();
            _block.Add(BitOperations.PopCount(low | (high << 8)), claim);
        }
    }

    public sealed class ClaimBlock
    {
        private readonly Claim[][] _bands = [.. Enumerable.Repeat(Array.Empty<Claim>(), Bands)];
        private Claim[] _granted = [];

        public int[] Counts { get; } = new int[Bands];

        public uint[] Samples { get; } = new uint[SamplesPerBlock];

        public int Sampled { get; set; }

        public uint FirstNumber { get; set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int band, Claim claim)
        {
            if (Counts[band] == _bands[band].Length)
            {
                Array.Resize(ref _bands[band], Counts[band] + Counts[band] / 2 + 16);
            }

            _bands[band][Counts[band]++] = claim;
            if (Sampled < SamplesPerBlock)
            {
                Samples[Sampled++] = claim.Priority;
            }
        }

        public Span<Claim> Waiting(int band) => _bands[band].AsSpan(0, Counts[band]);

        public Span<Claim> RoomToGrant(int count) =>
            _granted.Length >= count ? _granted : _granted = new Claim[2 * count];
    }
}
