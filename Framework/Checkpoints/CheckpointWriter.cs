using System.IO.Hashing;
using System.Text;

namespace Angio;

/// <summary>Streams a model's state out: into a checkpoint, into a hash, or both.</summary>
internal static class CheckpointWriter
{
    public const int FormatVersion = 1;

    /// <summary>The MessagePack string "angio checkpoint".</summary>
    private static readonly byte[] MagicBytes = [0xB0, .. "angio checkpoint"u8];

    public static ReadOnlySpan<byte> Magic => MagicBytes;

    /// <summary>Writes the checkpoint and gives the state's hash.</summary>
    public static string Write(Stream stream, CheckpointHeader header, Model model)
    {
        var columns = model.StoredColumns().ToList();
        stream.Write(Magic);
        var frames = new Frames(stream);
        frames.Write([FormatVersion]);
        frames.Write(
            (header with { Columns = [.. columns.Select(c => new StoredColumn(c.Name, c.Layout, c.Count))] }).Encode()
        );
        return Walk(model, frames);
    }

    /// <summary>A fingerprint of agents, fields and all other state. The recorded series is history, not state, and is left out.</summary>
    public static string Hash(Model model) => Walk(model, null);

    private static string Walk(Model model, Frames? frames)
    {
        var hash = new XxHash128();
        byte[] buffer = new byte[Frames.ChunkBytes];
        foreach (var column in model.StoredColumns())
        {
            // An added list counts only once it is used, so that an older run keeps its hash when it is opened.
            bool isState = column != model.Series.Stored && !(column.IsAddedLater && column.Count == 0);
            var hashing = isState ? hash : null;
            hashing?.Append(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{column.Name}:{column.Count}")));
            foreach (var (first, bytes) in Frames.Chunks(column.Count, column.Layout.Size))
            {
                var chunk = buffer.AsSpan(0, bytes);
                column.Read(first, chunk);
                column.Layout.ClearPadding(chunk);
                hashing?.Append(chunk);
                frames?.Write(chunk);
            }
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
