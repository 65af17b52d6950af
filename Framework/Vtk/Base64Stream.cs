using System.Buffers;
using System.Buffers.Text;

namespace Angio;

/// <summary>Decodes base64 a group at a time. VTK encodes a header and its data apart, so padding may come in the middle, which stops the runtime's decoders.</summary>
internal sealed class Base64Stream(Stream text) : Stream
{
    private readonly byte[] _group = new byte[3];
    private int _next;
    private int _filled;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        int count = 0;
        while (count < buffer.Length && (_next < _filled || DecodeGroup()))
        {
            buffer[count++] = _group[_next++];
        }

        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private bool DecodeGroup()
    {
        Span<byte> letters = stackalloc byte[4];
        for (int have = 0; have < letters.Length; )
        {
            int letter = text.ReadByte();
            if (letter is < 0 or '<')
            {
                return false;
            }

            letters[have] = (byte)letter;
            have += letter is ' ' or '\t' or '\r' or '\n' ? 0 : 1;
        }

        _next = 0;
        return Base64.DecodeFromUtf8(letters, _group, out _, out _filled) == OperationStatus.Done
            ? true
            : throw new InvalidDataException("the data is not base64");
    }
}
