using Silk.NET.OpenCL;

namespace Angio.Fields;

/// <summary>A buffer over host memory. Mapping it copies nothing where the device shares that memory.</summary>
internal sealed unsafe class OpenClArray : DeviceArray
{
    private readonly OpenClQueue _queue;
    private readonly nint _buffer;

    public OpenClArray(OpenClQueue queue, nint buffer, PinnedMemory memory)
        : base(memory) => (_queue, _buffer, Access) = (queue, buffer, HostAccess.None);

    /// <summary>Hands it back to the device.</summary>
    public nint ForKernel()
    {
        if (Access != HostAccess.None)
        {
            Access = HostAccess.None;
            _queue.Check(
                _queue.Cl.EnqueueUnmapMemObject(_queue.Handle, _buffer, Start, 0, null, null),
                "return a field to the device"
            );
        }

        return _buffer;
    }

    public void Release()
    {
        if (Access != HostAccess.None)
        {
            Access = HostAccess.None;
            _queue.Cl.EnqueueUnmapMemObject(_queue.Handle, _buffer, Start, 0, null, null);
            _queue.Cl.Finish(_queue.Handle);
        }

        _queue.Cl.ReleaseMemObject(_buffer);
    }

    // The specification promises that a buffer made with CL_MEM_USE_HOST_PTR is mapped at that pointer.
    protected override void Map(HostAccess access)
    {
        ObjectDisposedException.ThrowIf(_queue.IsDisposed, typeof(Simulation));
        int status;
        var flags = access == HostAccess.Read ? MapFlags.Read : MapFlags.Read | MapFlags.Write;
        _queue.Cl.EnqueueMapBuffer(
            _queue.Handle,
            ForKernel(),
            true,
            flags,
            0,
            (nuint)Memory.Length,
            0,
            null,
            null,
            &status
        );
        _queue.Check(status, "read a field");
    }
}
