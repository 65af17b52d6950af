using System.Runtime.CompilerServices;

namespace Angio.Agents;

/// <summary>
/// Serves claims on all threads, with the result of the plain loop: take them one at a time by priority, and pass over any whose cells have no room left.
/// In each round, a claim that comes first at both its cells has nothing to wait for, and no two such claims share a cell. That is the method of
/// Blelloch, Fineman and Shun, Proc. SPAA (2012) 308-317. Claims are split into bands of priority, so that a round looks at few that must wait.
/// </summary>
internal sealed unsafe class Claims(Workers workers)
{
    private const int SamplesPerBlock = 64;

    // A bid is the round, counted down, the priority and the claim's number, so a later round's bids beat what earlier ones left.
    private const int RoundBits = 32 - Claim.PriorityBits;
    private const int LastRound = (1 << RoundBits) - 1;

    private readonly List<ClaimBlock> _blocks = [];
    private readonly PinnedList<Seat> _seats = new("claims between cells");
    private readonly PinnedList<Claim>[] _scratch =
    [
        .. Enumerable.Range(0, workers.Count).Select(_ => new PinnedList<Claim>("claims between cells")),
    ];
    private readonly int[] _sampled = new int[1 << (Claim.PriorityBits - ClaimBlock.IgnoredBits)];
    private readonly byte[] _bandOf = new byte[1 << (Claim.PriorityBits - ClaimBlock.IgnoredBits)];
    private int _blockCount;
    private int _round;

    public delegate void Server(int block, ReadOnlySpan<Claim> granted);

    /// <summary>Whether a cell has one count of room for both roles.</summary>
    public bool SharesRoom { get; set; }

    public Seat* Seats => _seats.Start;

    public ClaimBlock this[int block] => _blocks[block];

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

        _blocks.ForEach(static block => block.Count = 0);
    }

    /// <summary>A cell that has left has no room for anything.</summary>
    public void Retire(int place) => Seats[place].AsActor = Seats[place].AsTarget = 0;

    public void Serve(Server serve)
    {
        if (_blocks.TrueForAll(static block => block.Count == 0))
        {
            return;
        }

        ChooseBands();
        workers.For(_blockCount, (block, thread) =>
            _blocks[block].SortIntoBands(_bandOf, Scratch(thread, _blocks[block].Count))
        );
        int band = 0;
        Action<int, int> bid = (block, _) => Bid(_blocks[block], band);
        Action<int, int> grant = (block, thread) => serve(block, Grant(_blocks[block], band, thread));
        for (; band < ClaimBlock.Bands; band++)
        {
            while (BeginRound(band))
            {
                workers.For(_blockCount, bid);
                workers.For(_blockCount, grant);
            }
        }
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong BidOf(Claim claim, ulong firstBid, int index) =>
        firstBid + ((ulong)claim.Priority << 32) + (uint)index;

    private ulong FirstBidOf(ClaimBlock block) => ((ulong)(LastRound - _round) << (64 - RoundBits)) + block.FirstNumber;

    private Span<Claim> Scratch(int thread, int count) => new(_scratch[thread].Scratch(count), count);

    /// <summary>Makes the bands about equally full, from a sample. They change only the speed.</summary>
    private void ChooseBands()
    {
        Array.Clear(_sampled);
        int samples = 0;
        for (int block = 0; block < _blockCount; block++)
        {
            var claims = _blocks[block].All;
            for (int i = 0; i < claims.Length; i += 1 + claims.Length / SamplesPerBlock, samples++)
            {
                _sampled[claims[i].Priority >> ClaimBlock.IgnoredBits]++;
            }
        }

        for (int leading = 0, below = 0; leading < _sampled.Length; below += _sampled[leading++])
        {
            _bandOf[leading] = (byte)((long)below * ClaimBlock.Bands / (samples + 1));
        }
    }

    /// <summary>Numbers the claims that still wait, and says whether there are any.</summary>
    private bool BeginRound(int band)
    {
        uint waiting = 0;
        for (int block = 0; block < _blockCount; block++)
        {
            _blocks[block].FirstNumber = waiting;
            waiting = checked(waiting + (uint)_blocks[block].Waiting(band).Length);
        }

        _round += waiting > 0 ? 1 : 0;
        if (_round > LastRound)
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

    /// <summary>Drops the claims that have no room, and lets the others bid at both their cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Bid(ClaimBlock block, int band)
    {
        var claims = block.Waiting(band);
        Seat* seats = Seats;
        int targetRole = SharesRoom ? 0 : 1;
        int kept = 0;
        foreach (var claim in claims)
        {
            claims[kept] = claim;
            kept += Math.Min(seats[claim.Actor].AsActor, (&seats[claim.Target].AsActor)[targetRole]) > 0 ? 1 : 0;
        }

        ulong firstBid = FirstBidOf(block);
        for (int i = 0; i < kept; i++)
        {
            ulong bid = BidOf(claims[i], firstBid, i);
            Lower(ref seats[claims[i].Actor].BestBid, bid);
            Lower(ref seats[claims[i].Target].BestBid, bid);
        }

        block.KeepFirst(band, kept);
    }

    /// <summary>Takes out the claims that bid best at both their cells, and uses up their room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<Claim> Grant(ClaimBlock block, int band, int thread)
    {
        var claims = block.Waiting(band);
        var granted = Scratch(thread, claims.Length);
        Seat* seats = Seats;
        ulong firstBid = FirstBidOf(block);
        int kept = 0;
        for (int i = 0; i < claims.Length; i++)
        {
            // Written to both lists and counted in one: which it is, is too random for a branch.
            var claim = claims[i];
            ulong bid = BidOf(claim, firstBid, i);
            granted[i - kept] = claim;
            claims[kept] = claim;
            kept += ((seats[claim.Actor].BestBid ^ bid) | (seats[claim.Target].BestBid ^ bid)) != 0 ? 1 : 0;
        }

        granted = granted[..(claims.Length - kept)];
        int targetRole = SharesRoom ? 0 : 1;
        foreach (var claim in granted)
        {
            seats[claim.Actor].AsActor--;
            (&seats[claim.Target].AsActor)[targetRole]--;
        }

        block.KeepFirst(band, kept);
        return granted;
    }

    /// <summary>The best bid for a cell, and how many more claims it has room for in each role.</summary>
    public struct Seat(int asActor, int asTarget)
    {
        public ulong BestBid = ulong.MaxValue;
        public int AsActor = asActor;
        public int AsTarget = asTarget;
    }
}
