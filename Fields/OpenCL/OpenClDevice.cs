using System.Runtime.InteropServices;
using System.Text;
using Silk.NET.Core.Contexts;
using Silk.NET.OpenCL;

namespace Angio.Fields;

/// <summary>An OpenCL device of this machine.</summary>
internal sealed unsafe class OpenClDevice
{
    // Debian ships libOpenCL.so only in a development package.
    private static readonly string[] LibraryNames =
    [
        "libOpenCL.so.1",
        "libOpenCL.so",
        "OpenCL.dll",
        "/System/Library/Frameworks/OpenCL.framework/OpenCL",
    ];
    private static readonly Lazy<CL?> Library = new(LoadLibrary);
    private static readonly Lazy<List<OpenClDevice>> Found = new(Enumerate);

    private OpenClDevice(nint handle, int index)
    {
        (Handle, Id, Name, Driver) = (
            handle,
            $"opencl:{index}",
            Text(handle, DeviceInfo.Name),
            Text(handle, DeviceInfo.Version)
        );
        var type = (DeviceType)Number(handle, DeviceInfo.Type);
        Kind =
            type.HasFlag(DeviceType.Gpu) ? "gpu"
            : type.HasFlag(DeviceType.Cpu) ? "cpu"
            : "accelerator";
        HasDouble = Text(handle, DeviceInfo.Extensions).Contains("cl_khr_fp64", StringComparison.Ordinal);
        (MemoryBytes, LargestBuffer) = (
            Number(handle, DeviceInfo.GlobalMemSize),
            Number(handle, DeviceInfo.MaxMemAllocSize)
        );
        ComputeUnits = (int)Number(handle, DeviceInfo.MaxComputeUnits);
    }

    public static CL Api => Library.Value!;

    public nint Handle { get; }

    /// <summary>What --device takes.</summary>
    public string Id { get; }

    public string Name { get; }

    public string Driver { get; }

    /// <summary>gpu, cpu or accelerator.</summary>
    public string Kind { get; }

    public bool HasDouble { get; }

    public int ComputeUnits { get; }

    public long MemoryBytes { get; }

    public long LargestBuffer { get; }

    /// <summary>Every device of every platform; none on a machine without OpenCL.</summary>
    public static IReadOnlyList<OpenClDevice> All() => Found.Value;

    private static CL? LoadLibrary()
    {
        // The process itself comes first: a debugger such as Oclgrind preloads its own implementation.
        nint library = LibraryNames
            .Select(name => NativeLibrary.TryLoad(name, out nint handle) ? handle : 0)
            .Prepend(NativeLibrary.GetMainProgramHandle())
            .FirstOrDefault(handle => handle != 0 && NativeLibrary.TryGetExport(handle, "clGetPlatformIDs", out _));
        return library == 0
            ? null
            : new CL(
                new LamdaNativeContext(function =>
                    NativeLibrary.TryGetExport(library, function, out nint address) ? address : 0
                )
            );
    }

    private static List<OpenClDevice> Enumerate()
    {
        const int Most = 64;
        using var signals = new SignalGuard(holdStops: true);
        var devices = new List<OpenClDevice>();
        nint* platforms = stackalloc nint[Most];
        nint* handles = stackalloc nint[Most];
        uint platformCount,
            count;
        if (Library.Value is not { } cl || cl.GetPlatformIDs(Most, platforms, &platformCount) != 0)
        {
            return devices;
        }

        for (int platform = 0; platform < Math.Min(Most, platformCount); platform++)
        {
            bool any = cl.GetDeviceIDs(platforms[platform], DeviceType.All, Most, handles, &count) == 0;
            for (int device = 0; any && device < Math.Min(Most, count); device++)
            {
                devices.Add(new OpenClDevice(handles[device], devices.Count));
            }
        }

        return devices;
    }

    private static string Text(nint device, DeviceInfo what)
    {
        nuint size = 0;
        Api.GetDeviceInfo(device, what, 0, null, &size);
        fixed (byte* text = new byte[size + 1])
        {
            Api.GetDeviceInfo(device, what, size, text, null);
            return Encoding.UTF8.GetString(text, (int)size).TrimEnd('\0').Trim();
        }
    }

    private static long Number(nint device, DeviceInfo what)
    {
        long value = 0;
        Api.GetDeviceInfo(device, what, sizeof(long), &value, null);
        return value;
    }
}
