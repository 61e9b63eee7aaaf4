using SymEllip.IO.Reading;
using SymEllip.IO.Tables;

namespace SymEllip.IO;

/// <summary>A matrix of features, with one target for each row.</summary>
public sealed class Dataset
{
    internal Dataset(DataMatrix features, TargetColumn targets, IReadOnlyList<string> columnNames)
    {
        Features = features;
        (Targets, Classes) = targets.Finish();
        ColumnNames = columnNames;
        TotalRows = targets.Count;
    }

    /// <summary>The features: dense from a CSV file, sparse from a LIBSVM file.</summary>
    public DataMatrix Features { get; }

    /// <summary>Each row's target: −1 or +1 where there are <see cref="Classes"/>, and otherwise the number in the file.</summary>
    public double[] Targets { get; }

    /// <summary>The names of the features. Without a header, these are the columns' numbers in the file.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    /// <summary>The label that became −1 and the label that became +1, or empty if the targets are numbers.</summary>
    public IReadOnlyList<string> Classes { get; }

    /// <summary>The number of rows in the file, including those that <see cref="LibSvmOptions.KeepRow"/> left out.</summary>
    public int TotalRows { get; }

    /// <summary>The index that a LIBSVM file gives to the first column, 0 or 1. Null for a CSV file.</summary>
    public int? IndexBase { get; internal init; }

    /// <summary>Reads a CSV, TSV or LIBSVM file, gzipped or not, telling the format from the content.</summary>
    /// <param name="path">The file.</param>
    /// <param name="csv">The options that apply if it is a table.</param>
    /// <param name="libSvm">The options that apply if it is a LIBSVM file.</param>
    /// <exception cref="DataFormatException">The content is malformed, ambiguous or past a size limit.</exception>
    public static Dataset Read(string path, CsvOptions? csv = null, LibSvmOptions? libSvm = null)
    {
        using var stream = TextInput.OpenFile(path);
        using var input = new TextInput(stream, csv?.Encoding);
        return LibSvmParser.Recognises(input.Head())
            ? new LibSvmParser(input, libSvm ?? new()).Read()
            : new CsvParser(input, csv ?? new()).Read();
    }
}
