namespace SymEllip.IO;

/// <summary>A data file is malformed, ambiguous or past a size limit. The message is one line that says where and why.</summary>
public sealed class DataFormatException : FormatException
{
    internal DataFormatException(string? fileName, int line, int column, string cause, Exception? inner = null)
        : base($"{(fileName is null ? "Line" : fileName + ", line")} {line}, column {column}: {cause}", inner)
    {
        FileName = fileName;
        Line = line;
        Column = column;
    }

    /// <summary>The file's path, or null for a stream that is not a file.</summary>
    public string? FileName { get; }

    /// <summary>The line, counted from 1.</summary>
    public int Line { get; }

    /// <summary>The column, counted from 1: a cell in a CSV file, and a character in the other formats.</summary>
    public int Column { get; }
}
