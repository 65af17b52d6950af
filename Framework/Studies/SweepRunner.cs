using System.Text.Json;

namespace Angio;

/// <summary>Hands a sweep's members out to threads and ranks as they become free.</summary>
internal sealed class SweepRunner
{
    private const int NoMore = -1;
    private readonly Sweep _sweep;
    private readonly SimulationOptions _options;
    private readonly SweepFolder _folder;
    private readonly CancellationToken _interrupt;
    private readonly SweepMember[] _members;
    private readonly Lock _ending = new();
    private int _handedOut;

    /// <summary>Checks the sweep, and touches no file.</summary>
    public SweepRunner(Sweep sweep, string folder, SimulationOptions options, CancellationToken interrupt)
    {
        (_sweep, _options, _interrupt) = (sweep, options, interrupt);
        if (Require.Positive(sweep.Replicas, "The number of replicas") * sweep.Settings.Length > Sweep.MostMembers)
        {
            throw new InputException(
                $"{sweep.Settings.Length} settings with {sweep.Replicas} replicas each are more than the {Sweep.MostMembers} members that a sweep may have."
            );
        }

        Require.Positive(sweep.Jobs ?? 1, "The number of jobs");
        ulong seed = options.Seed ?? SimulationOptions.DefaultSeed;
        _folder = new SweepFolder(sweep, folder, seed);
        _members =
        [
            .. from setting in Enumerable.Range(1, sweep.Settings.Length)
            from replica in Enumerable.Range(1, sweep.Replicas)
            select new SweepMember
            {
                Setting = setting,
                Replica = replica,
                Seed = Ensemble.SeedOf(seed, ((long)setting << 32) + replica),
                Status = SweepMember.Waiting,
                Reason = "",
                Results = new Dictionary<string, double>(),
            },
        ];
    }

    /// <summary>Does this rank's share. The leader gives every member; other ranks give none.</summary>
    public IReadOnlyList<SweepMember> Run(Ranks ranks, bool shareCores = false)
    {
        var options = _options with
        {
            Threads = shareCores ? Math.Max(1, _options.Threads / ranks.Local.Count) : _options.Threads,
            DeviceTurn = ranks.Local.Place,
        };
        if (ranks.Own != 0)
        {
            Follow(ranks, options);
            return [];
        }

        int serving = ranks.Count - 1;
        try
        {
            using var held = _folder.Take();
            int jobs = Math.Min(
                _members.Length,
                Math.Min(options.Threads, _sweep.Jobs ?? (ranks.Count > 1 ? 1 : int.MaxValue))
            );
            var own = Enumerable
                .Range(0, jobs)
                .Select(job =>
                    Task.Factory.StartNew(
                        () =>
                            Work(
                                options with
                                {
                                    Threads = (options.Threads + job) / jobs,
                                    DeviceTurn = options.DeviceTurn + job,
                                }
                            ),
                        default,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                )
                .ToArray();
            Serve(ranks, ref serving, Next);
            Task.WhenAll(own).GetAwaiter().GetResult();
            _folder.WriteTables(_members);
            return _members;
        }
        finally
        {
            // Ranks that are never answered would wait for ever.
            Serve(ranks, ref serving, () => NoMore);
            Enumerable.Range(1, ranks.Count - 1).ToList().ForEach(rank => ranks.Send(rank, [0]));
        }
    }

    private static (int Rank, byte[] Message) Receive(Ranks ranks)
    {
        // Ever more rarely, so that a long wait takes next to nothing from the members.
        for (int pause = 1; ; Thread.Sleep(pause), pause = Math.Min(2 * pause, 16))
        {
            if (ranks.TryReceive() is { } received)
            {
                return received;
            }
        }
    }

    private int Next() =>
        !_interrupt.IsCancellationRequested
        && Interlocked.Increment(ref _handedOut) - 1 is var next
        && next < _members.Length
            ? next
            : NoMore;

    private void Work(SimulationOptions options)
    {
        for (int place = Next(); place != NoMore; place = Next())
        {
            Record(_folder.Run(_members[place], options, _interrupt));
        }
    }

    private void Record(SweepMember member)
    {
        lock (_ending)
        {
            _members[(member.Setting - 1) * _sweep.Replicas + member.Replica - 1] = member;
            _sweep.Ended?.Invoke(member);
        }
    }

    /// <summary>A rank asks for work by sending the member that it has just ended, or at first, null.</summary>
    private void Serve(Ranks ranks, ref int serving, Func<int> next)
    {
        while (serving > 0)
        {
            var (rank, message) = Receive(ranks);
            int place = next();
            ranks.Send(rank, BitConverter.GetBytes(place));
            serving -= place == NoMore ? 1 : 0;
            if (JsonSerializer.Deserialize(message, FrameworkJson.Default.SweepMember) is { } ended)
            {
                Record(ended);
            }
        }
    }

    private void Follow(Ranks ranks, SimulationOptions options)
    {
        int Ask(SweepMember? ended)
        {
            ranks.Send(0, JsonSerializer.SerializeToUtf8Bytes(ended!, FrameworkJson.Default.SweepMember));
            return BitConverter.ToInt32(Receive(ranks).Message);
        }

        for (int place = Ask(null); place != NoMore; )
        {
            place = Ask(_folder.Run(_members[place], options, _interrupt));
        }

        // Asleep until the leader has done, and not spinning in MPI_Finalize.
        Receive(ranks);
    }
}
