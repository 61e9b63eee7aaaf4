namespace SymEllip.Testing;

/// <summary>The public reference data (NIST, LIBSVM, Matrix Market), which is not part of the repository.</summary>
internal static class PublicData
{
    private static readonly string? Folder = Environment.GetEnvironmentVariable("SYMELLIP_DATA");

    /// <summary>Why tests that need the data are skipped, or null when it is present.</summary>
    public static string? SkipReason =>
        Directory.Exists(Folder) ? null : "Set SYMELLIP_DATA to the folder that holds nist/, libsvm/ and spd/.";

    public static string PathOf(string relativePath) => Path.Combine(Folder!, relativePath);
}

/// <summary>A fact that needs <see cref="PublicData"/>.</summary>
internal sealed class DataFactAttribute : FactAttribute
{
    public DataFactAttribute() => Skip = PublicData.SkipReason;
}

/// <summary>A theory that needs <see cref="PublicData"/>.</summary>
internal sealed class DataTheoryAttribute : TheoryAttribute
{
    public DataTheoryAttribute() => Skip = PublicData.SkipReason;
}
