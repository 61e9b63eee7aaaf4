using System.Text;

namespace SymEllip.IO.Reading;

/// <summary>Tells from a file's first bytes how its text is encoded, or what it is if it is not text.</summary>
internal static class Encodings
{
    private static readonly Encoding Utf8OrWestern = Encoding.GetEncoding("utf-8", EncoderFallback.ExceptionFallback, new WesternFallback());

    /// <summary>The encoding to use if there is no byte-order mark.</summary>
    public static Encoding Guess(ReadOnlySpan<byte> head)
    {
        // UTF-32's mark starts like UTF-16's, which would hide it.
        if (head.StartsWith(Encoding.UTF32.Preamble))
            return Encoding.UTF32;

        // Digits and separators in UTF-16 have a zero in every other byte.
        int even = 0, odd = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            even += head[i] == 0 ? 1 : 0;
            odd += head[i + 1] == 0 ? 1 : 0;
        }

        return Math.Abs(even - odd) <= head.Length / 16 ? Utf8OrWestern : odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    /// <summary>Says what to do with a binary format that is often mistaken for a data file, or returns null.</summary>
    public static string? DescribeBinary(ReadOnlySpan<byte> head) => head switch
    {
        [0x50, 0x4B, 3, 4, ..] => "this is a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV.",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "this is an Excel workbook. Save the sheet as CSV.",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] => "this is compressed with bzip2. Unpack it first; only gzip is read directly.",
        [0xFD, 0x37, 0x7A, 0x58, 0x5A, ..] => "this is compressed with xz. Unpack it first; only gzip is read directly.",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "this is compressed with zstd. Unpack it first; only gzip is read directly.",
        _ when head.IndexOf("\0\0\0\0\0\0"u8) >= 0 => "this is a binary file or a tar archive, not text.",
        _ => null,
    };

    /// <summary>Reads bytes that are not UTF-8 as Windows-1252. Numbers come out the same in every legacy code page.</summary>
    private sealed class WesternFallback : DecoderFallback
    {
        private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

        public override int MaxCharCount => 1;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Replacement();

        private sealed class Replacement : DecoderFallbackBuffer
        {
            private string text = "";
            private int next;

            public override int Remaining => text.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (text, next) = (Western.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => Remaining > 0 ? text[next++] : '\0';

            public override bool MovePrevious()
            {
                if (next == 0)
                    return false;
                next--;
                return true;
            }
        }
    }
}
