namespace Angio;

/// <summary>Opens users' files with plain errors, and writes files so that none is ever seen half-written.</summary>
internal static class Files
{
    public const string PartialSuffix = ".partial";

    public static FileStream OpenRead(string path)
    {
        try
        {
            return new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                1 << 16
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause =
                Directory.Exists(path) ? "it is a folder"
                : error is FileNotFoundException or DirectoryNotFoundException ? "no such file"
                : error.Message.TrimEnd('.');
            throw new InputException($"Cannot read '{path}': {cause}.", error);
        }
    }

    /// <summary>Writes beside the path and renames.</summary>
    /// <param name="path">The file to make or replace.</param>
    /// <param name="write">Writes the contents.</param>
    /// <param name="durable">Whether to wait for the disk first, so that the file also survives a power cut.</param>
    public static void WriteWhole(string path, Action<Stream> write, bool durable = false)
    {
        string partial = path + PartialSuffix;
        try
        {
            using (var stream = new FileStream(partial, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);
                stream.Flush(durable);
            }

            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }
}
