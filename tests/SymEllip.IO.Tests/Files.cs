using System.IO.Compression;
using System.Text;

namespace SymEllip.IO.Tests;

/// <summary>Makes files in memory, and checks what was read from them.</summary>
internal static class Files
{
    public static MemoryStream Of(string text) => new(Encoding.UTF8.GetBytes(text));

    public static byte[] Gzip(string text)
    {
        var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        return bytes.ToArray();
    }

    public static double[][] Cells(DataMatrix matrix) =>
        [.. Enumerable.Range(0, matrix.Rows).Select(i => Enumerable.Range(0, matrix.Columns).Select(j => matrix[i, j]).ToArray())];

    public static void AssertRefused(Func<object> read, int line, int column, string cause)
    {
        var error = Assert.Throws<DataFormatException>(read);
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        Assert.Equal((line, column), (error.Line, error.Column));
        Assert.DoesNotContain(error.Message, char.IsControl);
    }
}
