using System.IO.Compression;
using System.Text;

namespace SymEllip.IO.Reading;

/// <summary>The text of a data file, unzipped and decoded, as lines or as blocks. Every reader starts here.</summary>
internal sealed class TextInput : TextReader
{
    private const int BlockLength = 1 << 16;

    private readonly string? fileName;
    private readonly GZipStream? gzip;
    private readonly StreamReader reader;
    private char[] buffer = new char[BlockLength];
    private int start, end;

    public TextInput(Stream stream, Encoding? encoding = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        fileName = (stream as FileStream)?.Name;
        var bytes = new PeekedStream(stream);
        try
        {
            if (bytes.IsGzip)
                bytes = new PeekedStream(gzip = new GZipStream(bytes, CompressionMode.Decompress));
        }
        catch (InvalidDataException error)
        {
            throw Damaged(error);
        }

        if (Encodings.DescribeBinary(bytes.Head) is { } cause)
            throw Error(1, 1, cause);
        reader = new StreamReader(bytes, encoding ?? Encodings.Guess(bytes.Head), detectEncodingFromByteOrderMarks: true, BlockLength);
    }

    /// <summary>The number of lines that <see cref="TryReadLine"/> has returned.</summary>
    public int Line { get; private set; }

    public static FileStream OpenFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (Directory.Exists(path))
            throw new IOException($"'{path}' is a folder, not a file.");

        // A spreadsheet that has the file open holds it for writing.
        return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0, FileOptions.SequentialScan);
    }

    /// <summary>Makes the error that ends a read. Damaged gzip data decodes to nonsense before it is noticed, so that is blamed first.</summary>
    public DataFormatException Error(int line, int column, string cause)
    {
        try
        {
            gzip?.ReadAtLeast(new byte[BlockLength], BlockLength, throwOnEndOfStream: false);
            return new(fileName, line, column, cause);
        }
        catch (InvalidDataException error)
        {
            return Damaged(error);
        }
    }

    /// <summary>Returns the next thousand or so whole lines, fewer if they are long, without consuming them.</summary>
    public string Head()
    {
        const int FewestLines = 20, MostLines = 1000, AmpleLength = 1 << 18;
        int length = 0;
        for (int lines = 0; lines < MostLines && length < (lines < FewestLines ? Limits.RowLength : AmpleLength); lines++)
        {
            int next = FindLineEnd(length).Next;
            if (next == length)
                break;
            length = next;
        }

        return new string(buffer, start, length);
    }

    /// <summary>Reads a line, without its ending. The span is valid until the next read.</summary>
    public bool TryReadLine(out ReadOnlySpan<char> line)
    {
        var (end, next) = FindLineEnd(0);
        line = buffer.AsSpan(start, end);
        start += next;
        if (next > 0 && ++Line > Limits.Entries)
            throw Error(Line, 1, Limits.Exceeded("the file", Limits.Entries, "lines"));
        return next > 0;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        if (start == end && !Fill())
            return 0;
        int count = Math.Min(buffer.Length, end - start);
        this.buffer.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    public override int Peek() => start < end || Fill() ? buffer[start] : -1;

    public override int Read() => Peek() < 0 ? -1 : buffer[start++];

    protected override void Dispose(bool disposing)
    {
        reader.Dispose();
        gzip?.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>Finds where a line ends and the next starts. All three offsets count from the first unread character.</summary>
    private (int End, int Next) FindLineEnd(int from)
    {
        for (int searched = from; ;)
        {
            int found = buffer.AsSpan(start + searched, this.end - start - searched).IndexOfAny('\r', '\n');
            if (found >= 0)
            {
                int end = searched + found;
                bool pair = buffer[start + end] == '\r' && (start + end + 1 < this.end || Fill()) && buffer[start + end + 1] == '\n';
                return (end, end + (pair ? 2 : 1));
            }

            searched = this.end - start;
            if (searched - from > Limits.LineLength)
                throw Error(Line + 1, 1, Limits.Exceeded("a line", Limits.LineLength, "characters"));
            if (!Fill())
                return (searched, searched);
        }
    }

    private bool Fill()
    {
        if (end == buffer.Length)
        {
            int unread = end - start;
            char[] target = unread > buffer.Length / 2 ? GC.AllocateUninitializedArray<char>(2 * buffer.Length) : buffer;
            Array.Copy(buffer, start, target, 0, unread);
            (buffer, start, end) = (target, 0, unread);
        }

        try
        {
            int read = reader.Read(buffer, end, Math.Min(BlockLength, buffer.Length - end));
            end += read;
            return read > 0;
        }
        catch (InvalidDataException error) when (gzip is not null)
        {
            throw Damaged(error);
        }
    }

    private DataFormatException Damaged(Exception inner) =>
        new(fileName, Line + 1, 1, "the gzip data from here on is damaged or cut short. Fetch or compress the file again.", inner);
}
