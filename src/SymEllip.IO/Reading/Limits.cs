namespace SymEllip.IO.Reading;

/// <summary>Sizes past which a file is refused. They are above those of the largest public LIBSVM sets that fit an array.</summary>
internal static class Limits
{
    /// <summary>Rows, and columns.</summary>
    public const int Dimension = 200_000_000;

    /// <summary>Stored values, and lines: a little under the length of the longest array.</summary>
    public const int Entries = 2_000_000_000;

    /// <summary>Characters in a line of a LIBSVM or Matrix Market file.</summary>
    public const int LineLength = 1 << 27;

    /// <summary>Characters in a row of a table. This is Sep's limit.</summary>
    public const int RowLength = 1 << 24;

    public static string Exceeded(string subject, int limit, string unit) =>
        FormattableString.Invariant($"{subject} is past the limit of {limit:N0} {unit}.");
}
