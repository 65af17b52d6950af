using System.Text;
using System.Text.Unicode;

namespace Angio;

/// <summary>Opens text in whatever encoding an editor or a spreadsheet saved it.</summary>
internal static class TextFile
{
    private const int Sniffed = 1 << 16;

    /// <summary>A stream that can be read more than once; a pipe is copied into memory.</summary>
    public static Stream OpenSeekable(string path)
    {
        var file = Files.OpenRead(path);
        if (file.CanSeek)
        {
            return file;
        }

        using (file)
        {
            var copy = new MemoryStream();
            file.CopyTo(copy);
            return copy;
        }
    }

    /// <summary>Reads from the start. A byte-order mark decides; else UTF-16 shows by its zeros, and what is not UTF-8 is taken as Windows-1252.</summary>
    public static StreamReader Decode(Stream stream)
    {
        byte[] buffer = new byte[Sniffed];
        stream.Position = 0;
        var head = buffer.AsSpan(0, stream.ReadAtLeast(buffer, Sniffed, throwOnEndOfStream: false));
        stream.Position = 0;
        var wholeLines = head.Length < Sniffed ? head : head[..(head.LastIndexOfAny("\r\n"u8) + 1)];
        var encoding = head switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(wholeLines) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, Sniffed, leaveOpen: true);
    }
}
