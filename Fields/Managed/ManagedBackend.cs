using System.Numerics;

namespace Angio.Fields;

/// <summary>Solves fields in vectorised .NET code on the simulation's own threads.</summary>
internal sealed class ManagedBackend<T>(Workers workers) : Backend
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ManagedSweeps<T> _sweeps = new(workers);
    private bool _allFinite = true;

    public override DeviceArray Allocate(long bytes, string purpose) => new(new PinnedMemory(bytes, purpose));

    public override Launcher Compile(LaneProgram program, FieldLayout layout)
    {
        var kernel = new ManagedKernel<T>(program, layout, workers);
        return (inputs, outputs) => _allFinite &= kernel.Run(inputs, outputs);
    }

    public override void FillGhosts(Field field, int depth) => ManagedGhosts<T>.Fill(field, depth, workers);

    public override void Sweep(Field field, Tridiagonal system) => _sweeps.Sweep(field, system);

    public override bool Finish() => _allFinite;

    public override void Dispose()
    {
    }
}
