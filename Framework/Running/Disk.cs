using System.Runtime.InteropServices;

namespace Angio;

/// <summary>
/// Waits until what was written is on the disk. On Unix the runtime's own flush ignores the errors of fsync, and that is where a network file
/// system reports a full quota.
/// </summary>
internal static partial class Disk
{
    private const int Interrupted = 4;
    private const int ReadOnly = 0;

    // EINVAL, and ENOTSUP on macOS and on Linux: the file system has no such call, which is not a failure to write.
    private static readonly int[] CannotSync = [22, 45, 95];

    public static void Sync(FileStream file, string name)
    {
        file.Flush();
        if (!OperatingSystem.IsWindows())
        {
            Sync((int)file.SafeFileHandle.DangerousGetHandle(), name);
        }

        // On macOS this goes further than fsync, and empties the drive's own cache.
        if (!OperatingSystem.IsLinux())
        {
            file.Flush(flushToDisk: true);
        }
    }

    /// <summary>Makes a new name in a folder last.</summary>
    public static void SyncFolder(string path)
    {
        // Windows has no such call, and a folder that may be written but not read cannot be opened for it.
        int folder = OperatingSystem.IsWindows() ? -1 : Open(path, ReadOnly);
        if (folder < 0)
        {
            return;
        }

        try
        {
            Sync(folder, path);
        }
        finally
        {
            _ = Close(folder);
        }
    }

    private static void Sync(int descriptor, string name)
    {
        int error;
        do
        {
            error = FileSync(descriptor) == 0 ? 0 : Marshal.GetLastPInvokeError();
        } while (error == Interrupted);

        if (error != 0 && !CannotSync.Contains(error))
        {
            throw new IOException($"Cannot write '{name}' to the disk: {Marshal.GetPInvokeErrorMessage(error)}.");
        }
    }

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int FileSync(int descriptor);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);
}
