namespace SymEllip.IO.Reading;

/// <summary>A forward-only view of a stream whose first bytes can be inspected before they are read.</summary>
internal sealed class PeekedStream : Stream
{
    private readonly Stream source;
    private ReadOnlyMemory<byte> unread;
    private bool ended;

    public PeekedStream(Stream source)
    {
        this.source = source;
        byte[] head = new byte[256];
        unread = head.AsMemory(0, source.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        IsGzip = Head is [0x1F, 0x8B, ..];
    }

    public ReadOnlySpan<byte> Head => unread.Span;

    public bool IsGzip { get; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (!unread.IsEmpty)
        {
            int count = Math.Min(buffer.Length, unread.Length);
            Head[..count].CopyTo(buffer);
            unread = unread[count..];
            return count;
        }

        int read = source.Read(buffer);
        if (read > 0 || buffer.IsEmpty || !IsGzip)
            return read;

        // GZipStream takes a cut-off download for a whole one. After a whole one it stops at a byte of padding;
        // after a cut-off one it consumes the padding and asks for more.
        if (ended)
            throw new InvalidDataException();
        ended = true;
        buffer[0] = 0;
        return 1;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
