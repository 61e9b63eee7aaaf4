using SymEllip.IO.Reading;
using SymEllip.IO.Tables;

namespace SymEllip.IO;

/// <summary>Reads tables of numbers separated by commas, semicolons, tabs, bars or spaces.</summary>
public static class Csv
{
    /// <summary>Reads the file at <paramref name="path"/>, gzipped or not.</summary>
    /// <exception cref="DataFormatException">The content is malformed, ambiguous or past a size limit.</exception>
    public static Dataset Read(string path, CsvOptions? options = null)
    {
        using var stream = TextInput.OpenFile(path);
        return Read(stream, options);
    }

    /// <summary>Reads the rest of <paramref name="stream"/>, gzipped or not, and leaves it open. It need not be seekable.</summary>
    /// <exception cref="DataFormatException">The content is malformed, ambiguous or past a size limit.</exception>
    public static Dataset Read(Stream stream, CsvOptions? options = null)
    {
        using var input = new TextInput(stream, options?.Encoding);
        return new CsvParser(input, options ?? new()).Read();
    }
}
