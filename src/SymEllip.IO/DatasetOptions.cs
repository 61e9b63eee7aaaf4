using System.Text;

namespace SymEllip.IO;

/// <summary>How the labels of a file become <see cref="Dataset.Targets"/>.</summary>
public enum TargetKind
{
    /// <summary>
    /// Two words or two whole numbers are classes, and other numbers stay as they are. Three consecutive whole
    /// numbers are refused, since they may be classes or counts.
    /// </summary>
    Automatic,

    /// <summary>Exactly two labels. The larger number, or the later word in the alphabet, is +1 and the other −1.</summary>
    TwoClasses,

    /// <summary>Numbers, kept as they are.</summary>
    Numbers,

    /// <summary>The file has features only, and <see cref="Dataset.Targets"/> is empty.</summary>
    None,
}

/// <summary>Options of <see cref="Csv"/>. What is left unset is worked out from the start of the file.</summary>
public sealed record CsvOptions
{
    /// <summary>The column of targets: its name in any letter case, or its number from 1. The default is the last.</summary>
    public string? Label { get; init; }

    /// <summary>Columns to leave out, named as for <see cref="Label"/>. They may hold anything.</summary>
    public IReadOnlyList<string>? IgnoredColumns { get; init; }

    /// <summary>How labels become targets.</summary>
    public TargetKind Targets { get; init; }

    /// <summary>The labels of −1 and +1, in that order. Pass a training set's <see cref="Dataset.Classes"/> to match it.</summary>
    public IReadOnlyList<string>? Classes { get; init; }

    /// <summary>The character between cells. A space stands for any run of spaces.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark, <c>'.'</c> or <c>','</c>. The other one may then group thousands.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Whether the table starts with a row of column names.</summary>
    public bool? HasHeader { get; init; }

    /// <summary>The number of lines above the table, header excluded.</summary>
    public int? SkipLines { get; init; }

    /// <summary>The encoding of a file without a byte-order mark. The default is UTF-8, then Windows-1252 for what is not.</summary>
    public Encoding? Encoding { get; init; }
}

/// <summary>Options of <see cref="LibSvm"/>.</summary>
public sealed record LibSvmOptions
{
    /// <summary>The index of the first column, 0 or 1. The default is 0 if the file has an index 0, and otherwise 1.</summary>
    public int? IndexBase { get; init; }

    /// <summary>The number of columns. The default is just enough for the largest index.</summary>
    public int? Columns { get; init; }

    /// <summary>How labels become targets.</summary>
    public TargetKind Targets { get; init; }

    /// <summary>The labels of −1 and +1, in that order. Pass a training set's <see cref="Dataset.Classes"/> to match it.</summary>
    public IReadOnlyList<string>? Classes { get; init; }

    /// <summary>
    /// Chooses the rows to hold, by their number from 0: <c>row => row % size == rank</c> reads one shard. The others are
    /// still checked, so every shard, even an empty one, gets the same width, index base, classes and errors.
    /// </summary>
    public Func<int, bool>? KeepRow { get; init; }
}
