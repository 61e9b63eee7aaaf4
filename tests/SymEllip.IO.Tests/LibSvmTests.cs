using System.Globalization;
using System.Text;

namespace SymEllip.IO.Tests;

public class LibSvmTests
{
    private static Dataset Read(string text, LibSvmOptions? options = null) => LibSvm.Read(Files.Of(text), options);

    [Theory]
    [InlineData("+1 1:0.5 3:-2\n-1\n1 2:1e3\n")]
    [InlineData("1 0:0.5 2:-2\n-1\n1 1:1000")]
    [InlineData("# made by hand\n1 1:.5 3:-2 # first\n\n-1#second\n1 2:1000\n")]
    [InlineData("1 qid:7 1:0.5 3:-2\n-1 qid:7\n1 qid:8 2:1000\n")]
    [InlineData("1\t1:0.5\t3:-2\r\n-1\t\r\n1\t2:1000\r\n")]
    [InlineData("1 1:0.5 3:-2\r-1\r1 2:1000\r")]
    [InlineData("\uFEFF 1  3:-2 1:0.5 \n-1 2:0\n1.0 2:+1E+03\n\n\n")]
    public void Every_spelling_of_a_file_is_read_as_meant(string text)
    {
        Dataset data = Read(text);
        Assert.Equal([[0.5, 0, -2], [0, 0, 0], [0, 1000, 0]], Files.Cells(data.Features));
        Assert.Equal([1, -1, 1], data.Targets);
    }

    [Fact]
    public void A_test_file_can_be_matched_to_its_training_file()
    {
        Dataset training = Read("2 0:1 3:1\n4 1:1\n");
        Dataset test = Read("2 1:5\n", new() { IndexBase = training.IndexBase, Columns = training.Features.Columns, Classes = training.Classes });
        Assert.Equal([[0, 5, 0, 0]], Files.Cells(test.Features));
        Assert.Equal([-1], test.Targets);
        Assert.Equal(["0", "1", "2", "3"], test.ColumnNames);
    }

    [Theory]
    [InlineData("1 1:1\n-1 2:1 5:1 2:3\n", 2, 12, "index 2 appears twice")]
    [InlineData("1 1:1 1:1\n", 1, 7, "index 1 appears twice")]
    [InlineData("1 1:1\n\n-1 2:abc\n", 3, 6, "'abc' is not a number")]
    [InlineData("1 1:1,5\n", 1, 5, "'1,5' is not a number")]
    [InlineData("1 1:NaN\n", 1, 5, "'NaN' is not a number")]
    [InlineData("1 1:1e999\n", 1, 5, "not a finite number")]
    [InlineData("1 1:\n", 1, 5, "a value is missing")]
    [InlineData("1 1:1 7\n", 1, 7, "index:value")]
    [InlineData("1 -1:1\n", 1, 3, "not a whole number")]
    [InlineData("1:1 2:1\n", 1, 1, "where its label should be")]
    [InlineData("1,2 1:1\n", 1, 1, "not a single label")]
    [InlineData("1 2000000000:1\n", 1, 3, "limit of 200,000,000 columns")]
    [InlineData("1 99999999999999999999999999999:1\n", 1, 3, "limit of 200,000,000 columns")]
    [InlineData("1 1:\u001B[2J\n", 1, 5, "not a number")]
    [InlineData("", 1, 1, "no rows")]
    public void Bad_content_is_refused_at_its_place(string text, int line, int column, string cause) =>
        Files.AssertRefused(() => Read(text), line, column, cause);

    [Fact]
    public void Indices_outside_a_given_range_are_refused()
    {
        Files.AssertRefused(() => Read("1 1:1\n-1 4:1\n", new() { Columns = 3 }), 2, 4, "does not fit in 3 columns");
        Files.AssertRefused(() => Read("1 0:1\n", new() { IndexBase = 1 }), 1, 3, "IndexBase");
        Assert.Throws<ArgumentException>(() => Read("1 1:1", new() { IndexBase = 2 }));
    }

    [Fact]
    public void A_file_without_labels_can_be_read()
    {
        Dataset data = Read("1:1 2:2\n2:3\n", new() { Targets = TargetKind.None });
        Assert.Equal([[1, 2], [0, 3]], Files.Cells(data.Features));
        Assert.Empty(data.Targets);
    }

    [Fact]
    public void Every_shard_gets_the_width_base_and_classes_of_the_whole_file()
    {
        const string Text = "0 0:1\n# comment\n1 4:2\n0 1:3\n";
        Dataset[] shards = [.. Enumerable.Range(0, 4).Select(rank => Read(Text, new() { KeepRow = row => row % 4 == rank }))];

        Assert.Equal([[1, 0, 0, 0, 0], [0, 0, 0, 0, 2], [0, 3, 0, 0, 0]], shards.SelectMany(shard => Files.Cells(shard.Features)));
        Assert.Equal([-1, 1, -1], shards.SelectMany(shard => shard.Targets));
        Assert.Equal(0, shards[3].Features.Rows);
        Assert.All(shards, shard => Assert.Equal((5, 3, 0), (shard.Features.Columns, shard.TotalRows, shard.IndexBase)));
    }

    [Fact]
    public void Reading_allocates_little_more_than_twice_what_it_keeps()
    {
        const int Rows = 40_000, PerRow = 25;
        var text = new StringBuilder();
        for (int i = 0; i < Rows; i++)
            text.Append(i % 2).AppendJoin("", Enumerable.Range(1, PerRow).Select(j => $" {(7 * j) + (i % 5)}:0.{j}")).Append('\n');
        const long MatrixBytes = (12L * Rows * PerRow) + (4 * Rows);

        Assert.InRange(Allocated(null), MatrixBytes, 2.3 * MatrixBytes);
        Assert.InRange(Allocated(row => row % 10 == 0), 0.1 * MatrixBytes, 0.4 * MatrixBytes);

        long Allocated(Func<int, bool>? keep)
        {
            var file = Files.Of(text.ToString());
            long before = GC.GetAllocatedBytesForCurrentThread();
            LibSvm.Read(file, new() { KeepRow = keep });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [DataTheory]
    [InlineData("a9a", 32561, 123)]
    [InlineData("german.numer", 1000, 24)]
    [InlineData("mushrooms", 8124, 112)]
    [InlineData("sofia_demo", 1000, 47697)]
    [InlineData("sonar_scale", 208, 60)]
    [InlineData("svmguide1", 7089, 4)]
    public void Public_sets_have_their_shape_and_every_value(string name, int rows, int columns)
    {
        string path = PublicData.PathOf("libsvm/" + name);
        Dataset data = Dataset.Read(path);
        Assert.Equal((rows, columns, 2), (data.Features.Rows, data.Features.Columns, data.Classes.Count));

        double[] ones = [.. Enumerable.Repeat(1.0, columns)];
        foreach (var (i, line) in File.ReadLines(path).Index())
        {
            double sum = line.Split('#')[0].Split(' ').Where(word => word.Contains(':')).Sum(pair => double.Parse(pair.Split(':')[1], CultureInfo.InvariantCulture));
            Assert.Equal(sum, data.Features.Dot(i, ones), 1e-9);
        }
    }
}
