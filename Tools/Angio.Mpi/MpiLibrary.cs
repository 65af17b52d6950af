using System.Runtime.InteropServices;

namespace Angio;

/// <summary>Finds a native library with MPICH's binary interface, which is the one that MPI.NET was compiled for.</summary>
internal static class MpiLibrary
{
    public const string Advice =
        "Install MPICH (on Debian or Ubuntu, apt-get install mpich) and start angio with its mpiexec (there, mpiexec.mpich)";
    private const string Setting = "ANGIO_MPI_LIBRARY";
    private static readonly string[] Names = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib", "msmpi.dll"];

    public static void Load()
    {
        string? chosen = Environment.GetEnvironmentVariable(Setting) is { Length: > 0 } path ? path : null;
        nint library = (chosen is null ? Names : [chosen])
            .Select(name => NativeLibrary.TryLoad(name, out nint handle) ? handle : 0)
            .FirstOrDefault(handle => handle != 0);
        if (library == 0 || !NativeLibrary.TryGetExport(library, "MPI_Init_thread", out _))
        {
            throw new InputException(
                $"No MPI library was found ({chosen ?? Names[0]}). {Advice}, or set {Setting} to the path of a library with MPICH's interface."
            );
        }

        if (NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _))
        {
            throw new InputException(
                $"{chosen ?? "The MPI library"} is Open MPI, whose binary interface Angio cannot use. {Advice}."
            );
        }

        // MPI.NET imports everything from msmpi.dll.
        NativeLibrary.SetDllImportResolver(typeof(MPI.Communicator).Assembly, (name, _, _) =>
            name.StartsWith("msmpi", StringComparison.Ordinal) ? library : 0
        );
    }
}
