using System.Text.Json;

namespace SymEllip.Samples.Distributed;

/// <summary>A point saved as JSON, with what is needed to tell that it belongs to this data.</summary>
/// <param name="Version">The version of the format.</param>
/// <param name="Rows">The number of rows in the whole file.</param>
/// <param name="Iterations">The iterations that led to the point, over all runs.</param>
/// <param name="Point">One weight for each column.</param>
internal sealed record Checkpoint(int Version, int Rows, long Iterations, double[] Point)
{
    private const int CurrentVersion = 1;

    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static Checkpoint AtOrigin(int rows, int columns) => new(CurrentVersion, rows, Iterations: 0, new double[columns]);

    /// <exception cref="InvalidDataException">The file is no checkpoint, is of another version, or is for other data.</exception>
    public static Checkpoint Read(string path, int rows, int columns)
    {
        InvalidDataException Refusal(string reason) => new($"{path} {reason}. It was left as it is: name another checkpoint, or delete it.");

        try
        {
            using FileStream file = File.OpenRead(path);
            using JsonDocument json = JsonDocument.Parse(file);
            if (json.Deserialize<Header>(Format) is { Version: not CurrentVersion and int version })
            {
                throw Refusal($"has format version {version}, but this program reads version {CurrentVersion}");
            }

            Checkpoint saved = json.Deserialize<Checkpoint>(Format) ?? throw new JsonException();
            return saved.Rows == rows && saved.Point.Length == columns
                ? saved
                : throw Refusal($"is for {saved.Rows} rows and {saved.Point.Length} columns, but the data has {rows} and {columns}");
        }
        catch (JsonException)
        {
            throw Refusal("is not a checkpoint");
        }
    }

    /// <summary>Replaces the file in one step, so that a crash at any moment leaves the old checkpoint or the new one.</summary>
    public void Write(string path)
    {
        string partial = $"{path}.{Path.GetRandomFileName()}.partial";
        try
        {
            using (var file = new FileStream(partial, FileMode.CreateNew))
            {
                JsonSerializer.Serialize(file, this, Format);
                file.Flush(flushToDisk: true);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }

            throw new IOException($"The checkpoint {path} cannot be written: {error.Message}", error);
        }
    }

    private sealed record Header(int Version);
}
