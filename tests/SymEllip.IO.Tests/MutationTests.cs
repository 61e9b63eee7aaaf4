using System.Text;

namespace SymEllip.IO.Tests;

public class MutationTests
{
    private static readonly string[] Insertions =
        [" ", "\n", "\r", "\t", ":", ",", ";", "\"", "#", "%", "-", "+", ".", "e", "0", "1", "999", "2147483648", "NaN", "1e999", "qid:", "\0", "\uFEFF", "é"];

    [Theory]
    [InlineData("libsvm", "# note\n+1 qid:1 1:0.5 3:-2e1\n-1\n1 4:7 2:1 # end\n")]
    [InlineData("market", "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 3\n1 1 1.5\n3 1 -2\n3 3 4e1\n")]
    [InlineData("market", "%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 1\n2 3\n")]
    [InlineData("market", "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n")]
    [InlineData("csv", "Title\n\"a\",b,y\n1.5,\"2\",yes\n3,-4e1,no\n5,6,no\n")]
    [InlineData("csv", "# a;b;y\n1,5;2;1\n3;1.234,5;0\n")]
    public void A_damaged_file_gives_a_finite_matrix_or_the_readers_own_error(string format, string text)
    {
        const int Trials = 4000;
        var random = new Random(5);
        int refused = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            byte[] file = Mutate(Encoding.UTF8.GetBytes(text), random);
            switch (Record.Exception(() => AssertFinite(Read(format, new MemoryStream(file)))))
            {
                case DataFormatException { Line: >= 1, Column: >= 1 }:
                    refused++;
                    break;
                case { } error:
                    Assert.Fail($"{Encoding.UTF8.GetString(file)}\n{error}");
                    break;
            }
        }

        Assert.InRange(refused, Trials / 20, Trials - (Trials / 100));
    }

    private static DataMatrix Read(string format, Stream file) => format switch
    {
        "libsvm" => LibSvm.Read(file).Features,
        "csv" => Csv.Read(file).Features,
        _ => MatrixMarket.Read(file),
    };

    private static void AssertFinite(DataMatrix matrix)
    {
        for (int i = 0; i < Math.Min(matrix.Rows, 5); i++)
        {
            for (int j = 0; j < Math.Min(matrix.Columns, 5); j++)
                Assert.True(double.IsFinite(matrix[i, j]));
        }
    }

    private static byte[] Mutate(byte[] file, Random random)
    {
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int from = random.Next(file.Length + 1), to = Math.Min(file.Length, from + random.Next(6));
            file = random.Next(5) switch
            {
                0 => [.. file[..from], .. file[to..]],
                1 => [.. file[..to], .. file[from..]],
                2 => [.. file[..from], (byte)random.Next(256), .. file[to..]],
                3 when random.Next(4) == 0 => file[..from],
                _ => [.. file[..from], .. Encoding.UTF8.GetBytes(Insertions[random.Next(Insertions.Length)]), .. file[from..]],
            };
        }

        return file;
    }
}
