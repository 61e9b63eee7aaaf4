using SymEllip.IO.Reading;

namespace SymEllip.IO;

/// <summary>Reads real Matrix Market files. One stored triangle gives the full matrix.</summary>
public static class MatrixMarket
{
    /// <summary>Reads the file at <paramref name="path"/>, gzipped or not.</summary>
    /// <exception cref="DataFormatException">The content is malformed, ambiguous or past a size limit.</exception>
    public static DataMatrix Read(string path)
    {
        using var stream = TextInput.OpenFile(path);
        return Read(stream);
    }

    /// <summary>Reads the rest of <paramref name="stream"/>, gzipped or not, and leaves it open. It need not be seekable.</summary>
    /// <exception cref="DataFormatException">The content is malformed, ambiguous or past a size limit.</exception>
    public static DataMatrix Read(Stream stream)
    {
        using var input = new TextInput(stream);
        return new MatrixMarketParser(input).Read();
    }
}
