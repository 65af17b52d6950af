using System.IO.Hashing;
using System.Text;
using MPI;

namespace Angio;

/// <summary>The ranks of mpiexec. Only arrays of numbers are sent, because MPI.NET sends objects through BinaryFormatter, which .NET no longer has.</summary>
internal sealed class MpiRanks : Ranks
{
    private const int Tag = 1;
    private readonly MPI.Environment _environment;
    private readonly Intracommunicator _world;

    private MpiRanks()
    {
        string[] arguments = [];
        _environment = new MPI.Environment(ref arguments, Threading.Funneled);
        _world = Communicator.world;
        ulong[] machines = _world.Allgather(
            XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(System.Environment.MachineName))
        );
        Local = (machines.AsSpan(0, Own).Count(machines[Own]), machines.AsSpan().Count(machines[Own]));
    }

    public override int Own => _world.Rank;

    public override int Count => _world.Size;

    public override (int Place, int Count) Local { get; }

    public static Ranks Join()
    {
        // Under another library's launcher each process would take itself for the only one.
        if (System.Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_SIZE") is not null)
        {
            throw new InputException($"This mpiexec is Open MPI's, which Angio cannot use. {MpiLibrary.Advice}.");
        }

        // UCX, which MPICH may load, would end the whole process at one member's null reference or division by zero.
        SignalGuard.SetNativeDefault("UCX_ERROR_SIGNALS", "");
        using var signals = new SignalGuard(holdStops: false);
        MpiLibrary.Load();
        return new MpiRanks();
    }

    public override void Send(int rank, byte[] message) => _world.Send(message, rank, Tag);

    public override (int Rank, byte[] Message)? TryReceive()
    {
        if (_world.ImmediateProbe(Communicator.anySource, Tag) is not { } waiting)
        {
            return null;
        }

        byte[] message = new byte[waiting.Count(typeof(byte)) ?? 0];
        _world.Receive(waiting.Source, Tag, ref message);
        return (waiting.Source, message);
    }

    public override void Dispose()
    {
        _environment.Dispose();
        base.Dispose();
    }
}
