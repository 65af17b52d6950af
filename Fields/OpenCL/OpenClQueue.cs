using System.Text;
using Silk.NET.OpenCL;

namespace Angio.Fields;

/// <summary>A context with one in-order queue. It owns every buffer and kernel made in it.</summary>
internal sealed unsafe class OpenClQueue : IDisposable
{
    private readonly OpenClDevice _device;
    private readonly nint _context;
    private readonly Stack<Action> _releases = [];
    private readonly Dictionary<string, nint> _programs = [];

    public OpenClQueue(OpenClDevice device)
    {
        using var signals = new SignalGuard(holdStops: true);
        _device = device;
        nint handle = device.Handle;
        int status;
        _context = Cl.CreateContext(null, 1, &handle, null, null, &status);
        Check(status, "open the device");
        _releases.Push(() => Cl.ReleaseContext(_context));
        Handle = Cl.CreateCommandQueue(_context, handle, CommandQueueProperties.None, &status);
        Check(status, "create a queue");
        _releases.Push(() => Cl.ReleaseCommandQueue(Handle));
    }

    public CL Cl { get; } = OpenClDevice.Bind();

    public nint Handle { get; }

    public bool IsDisposed => _releases.Count == 0;

    public void Check(int status, string doing)
    {
        if (status != 0)
        {
            throw new SimulationException(
                $"OpenCL could not {doing} on {_device.Name}: {(ErrorCodes)status} ({status}). Try --device cpu."
            );
        }
    }

    public OpenClArray Allocate(long bytes, string purpose)
    {
        if (bytes > _device.LargestBuffer)
        {
            throw new SimulationException(
                $"{_device.Name} cannot hold {purpose}: it needs {MemoryBudget.Describe(bytes)}, and the largest buffer is {MemoryBudget.Describe(_device.LargestBuffer)}. "
                    + "Use a coarser grid, or --device cpu."
            );
        }

        var memory = new PinnedMemory(bytes, purpose);
        int status;
        nint buffer = Cl.CreateBuffer(
            _context,
            MemFlags.ReadWrite | MemFlags.UseHostPtr,
            (nuint)bytes,
            memory.Start,
            &status
        );
        Check(status, $"allocate {purpose}");
        var array = new OpenClArray(this, buffer, memory);
        _releases.Push(array.Release);
        return array;
    }

    public nint CreateKernel(string source, string name)
    {
        if (!_programs.TryGetValue(source, out nint program))
        {
            _programs[source] = program = Build(source);
        }

        nint kernel = Cl.CreateKernel(program, name, out int status);
        Check(status, $"create the kernel {name}");
        _releases.Push(() => Cl.ReleaseKernel(kernel));
        return kernel;
    }

    public void Dispose()
    {
        if (!IsDisposed)
        {
            Cl.Finish(Handle);
        }

        while (_releases.TryPop(out var release))
        {
            release();
        }
    }

    private nint Build(string source)
    {
        using var signals = new SignalGuard(holdStops: true);
        nint program,
            device = _device.Handle;
        int status;
        fixed (byte* text = Encoding.UTF8.GetBytes(source + "\0"))
        {
            byte* first = text;
            program = Cl.CreateProgramWithSource(_context, 1, &first, null, &status);
        }

        Check(status, "load a kernel");
        _releases.Push(() => Cl.ReleaseProgram(program));
        fixed (byte* options = "-cl-std=CL1.2 -w"u8)
        {
            return Cl.BuildProgram(program, 1, &device, options, null, null) == 0
                ? program
                : throw new SimulationException(
                    $"A kernel failed to build on {_device.Name}. Try --device cpu. The device's log:\n{BuildLog(program)}"
                );
        }
    }

    private string BuildLog(nint program)
    {
        nuint size = 0;
        Cl.GetProgramBuildInfo(program, _device.Handle, ProgramBuildInfo.BuildLog, 0, null, &size);
        fixed (byte* log = new byte[size + 1])
        {
            Cl.GetProgramBuildInfo(program, _device.Handle, ProgramBuildInfo.BuildLog, size, log, null);
            return Encoding.UTF8.GetString(log, (int)size).TrimEnd('\0', '\n');
        }
    }
}
