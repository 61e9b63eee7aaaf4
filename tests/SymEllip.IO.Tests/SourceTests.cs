using System.IO.Compression;

namespace SymEllip.IO.Tests;

/// <summary>Paths, streams and gzip, which all readers share.</summary>
public sealed class SourceTests : IDisposable
{
    private readonly string path = Path.GetTempFileName();

    public void Dispose() => File.Delete(path);

    [Theory]
    [InlineData("a,b,y\n1,2,0\n3,0,1\n")]
    [InlineData("1 2 0\n3 0 1\n")]
    [InlineData("# two rows, three values\n0 1:1 2:2\n1 1:3\n")]
    public void The_format_and_gzip_are_told_from_the_content(string text)
    {
        File.WriteAllText(path, text);
        Assert.Equal([[1, 2], [3, 0]], Files.Cells(Dataset.Read(path).Features));
        File.WriteAllBytes(path, Files.Gzip(text));
        Assert.Equal([[1, 2], [3, 0]], Files.Cells(Dataset.Read(path).Features));
    }

    [Fact]
    public void An_error_names_the_file_line_and_column()
    {
        File.WriteAllText(path, "a,y\n1,0\nx,1\n");
        var error = Assert.Throws<DataFormatException>(() => Csv.Read(path));
        Assert.Equal(path, error.FileName);
        Assert.StartsWith($"{path}, line 3, column 1: ", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_stream_need_not_seek_and_is_left_open()
    {
        using var stream = new GZipStream(new MemoryStream(Files.Gzip("a,y\n1,0\n2,1\n")), CompressionMode.Decompress);
        Assert.Equal([[1], [2]], Files.Cells(Csv.Read(stream).Features));
        Assert.Equal(-1, stream.ReadByte());
    }

    [Fact]
    public void Joined_gzip_files_are_read_as_one() =>
        Assert.Equal([-1, 1], LibSvm.Read(new MemoryStream([.. Files.Gzip("0 1:1\n"), .. Files.Gzip("1 1:2\n")])).Targets);

    [Fact]
    public void A_gzip_file_cut_short_anywhere_is_refused()
    {
        byte[] whole = Files.Gzip(string.Concat(Enumerable.Range(1, 100).Select(i => $"{i % 2} {i}:1\n")));
        Assert.Equal(100, LibSvm.Read(new MemoryStream(whole)).Features.Rows);
        Assert.All(Enumerable.Range(2, whole.Length - 2), length =>
            Assert.Contains("cut short", Assert.Throws<DataFormatException>(() => LibSvm.Read(new MemoryStream(whole, 0, length))).Message));
    }

    [Theory]
    [InlineData("PK\u0003\u0004sheet", "Excel workbook")]
    [InlineData("BZh91AY&SY", "bzip2")]
    public void Other_containers_are_named(string start, string cause) => Files.AssertRefused(() => Csv.Read(Files.Of(start)), 1, 1, cause);
}
