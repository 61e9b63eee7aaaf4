using SymEllip.IO.Reading;

namespace SymEllip.IO;

/// <summary>Reads the sparse format of LIBSVM and SVMlight: a label and then <c>index:value</c> pairs on each line.</summary>
public static class LibSvm
{
    /// <summary>Reads the file at <paramref name="path"/>, gzipped or not.</summary>
    /// <exception cref="DataFormatException">The content is malformed, ambiguous or past a size limit.</exception>
    public static Dataset Read(string path, LibSvmOptions? options = null)
    {
        using var stream = TextInput.OpenFile(path);
        return Read(stream, options);
    }

    /// <summary>Reads the rest of <paramref name="stream"/>, gzipped or not, and leaves it open. It need not be seekable.</summary>
    /// <exception cref="DataFormatException">The content is malformed, ambiguous or past a size limit.</exception>
    public static Dataset Read(Stream stream, LibSvmOptions? options = null)
    {
        using var input = new TextInput(stream);
        return new LibSvmParser(input, options ?? new()).Read();
    }
}
