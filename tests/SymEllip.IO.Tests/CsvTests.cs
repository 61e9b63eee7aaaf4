using System.Globalization;
using System.Text;

namespace SymEllip.IO.Tests;

public class CsvTests
{
    private const string Clean = "größe,dose,y\n1.5,-2,1\n1234.25,0.001,0\n3,4,1\n";

    private static Dataset Read(string text, CsvOptions? options = null) => Csv.Read(Files.Of(text), options);

    private static void AssertClean(Dataset data, bool named = true)
    {
        Assert.Equal([[1.5, -2], [1234.25, 0.001], [3, 4]], Files.Cells(data.Features));
        Assert.Equal([1, -1, 1], data.Targets);
        Assert.Equal(named ? ["größe", "dose"] : ["1", "2"], data.ColumnNames);
    }

    [Theory]
    [InlineData(Clean)]
    [InlineData("größe,dose,y\r\n1.5,-2,1\r\n1234.25,1e-3,0\r\n3,4,1")]
    [InlineData("größe,dose,y\r1.5,-2,1\r1234.25,0.001,0\r3,4,1\r")]
    [InlineData("größe\tdose\ty\n1.5\t-2\t1\n1234.25\t0.001\t0\n3\t4\t1\n")]
    [InlineData("größe\tdose\ty\n1,5\t-2\t1\n1234,25\t0,001\t0\n3\t4\t1\n")]
    [InlineData("größe;dose;y\n1,5;-2;1\n1.234,25;1,0E-03;0\n3;4;1\n")]
    [InlineData("größe;dose;y\n1.5;\u22122;1\n1'234.25;0.001;0\n3;4;1\n")]
    [InlineData("größe|dose|y\n1.5|-2|1\n1234.25|0.001|0\n3|4|1\n")]
    [InlineData("  größe    dose  y\n    1.5      -2  1\n1234.25   0.001  0\n      3       4  1\n")]
    [InlineData("größe, dose, y\n1.5, -2, 1\n1234.25, 0.001, 0\n3, 4, 1\n")]
    [InlineData("\"größe\",\"dose\",\"y\"\n\"1.5\",\"-2\",\"1\"\n\"1,234.25\",\"0.001\",\"0\"\n\"3\",\"4\",\"1\"\n")]
    [InlineData("größe,dose,y\n\"1,5\",-2,1\n\"1234,25\",\"0,001\",0\n3,4,1\n")]
    [InlineData("\n\ngröße,dose,y\n\n1.5,-2,1\n,,\n1234.25,0.001,0\n  \n3,4,1\n,,\n\n")]
    [InlineData("größe,dose,y,,\n1.5,-2,1,,\n1234.25,0.001,0,,\n3,4,1,,\n")]
    [InlineData("größe,dose,,y\n1.5,-2,,1\n1234.25,0.001,,0\n3,4,,1\n")]
    [InlineData("Trial results\n" + Clean)]
    [InlineData("Trial results, spring 2024\nExported,2024-05-01\n\n" + Clean)]
    [InlineData("Trial results,,\n,,\n" + Clean)]
    [InlineData("# measured twice\n" + Clean + "# end\n")]
    [InlineData("# größe,dose,y\n1.5,-2,1\n1234.25,0.001,0\n3,4,1\n")]
    [InlineData("sep=;\ngröße;dose;y\n1,5;-2;1\n1234,25;0,001;0\n3;4;1\n")]
    [InlineData(",größe,dose,y\n0,1.5,-2,1\n1,1234.25,0.001,0\n2,3,4,1\n")]
    public void Every_way_to_save_a_table_gives_the_same_data(string text) => AssertClean(Read(text));

    [Theory]
    [InlineData("1.5,-2,1\n1234.25,0.001,0\n3,4,1\n")]
    [InlineData("1,5;-2;yes\n1234,25;0,001;no\n3;4;yes\n")]
    [InlineData("Trial results\n1.5,-2,1\n1234.25,0.001,0\n3,4,1\n")]
    public void A_table_without_a_header_keeps_its_first_row(string text) => AssertClean(Read(text), named: false);

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Encodings_are_recognised(int codePage, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        AssertClean(Csv.Read(new MemoryStream(encoding.GetBytes(marked ? "\uFEFF" + Clean : Clean))));
    }

    [Fact]
    public void Another_code_page_gives_the_same_numbers_and_with_the_option_its_names()
    {
        Encoding cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        byte[] file = cyrillic.GetBytes("доза;исход\n1,5;1\n2;0\n");
        Assert.Equal([[1.5], [2]], Files.Cells(Csv.Read(new MemoryStream(file)).Features));
        Assert.Equal(["доза"], Csv.Read(new MemoryStream(file), new() { Encoding = cyrillic }).ColumnNames);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void The_current_culture_changes_nothing(string culture)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        try
        {
            AssertClean(Read(Clean));
            Assert.Equal(["-1", "1"], Read("ID,x\n-1,2\n1,3\n", new() { Label = "id" }).Classes);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("a,b,y\nTrue,FALSE,no\nfalse,False,yes\n")]
    [InlineData("True,0,no\nfalse,0,yes\n")]
    public void Features_may_be_true_or_false(string text) => Assert.Equal([[1, 0], [0, 0]], Files.Cells(Read(text).Features));

    [Fact]
    public void Quoted_names_keep_their_separators_quotes_and_line_breaks() =>
        Assert.Equal(["a, b", "5\" disk", "two\nlines"], Read("\"a, b\",\"5\"\" disk\",\"two\nlines\",y\n1,2,3,0\n4,5,6,1\n").ColumnNames);

    [Theory]
    [InlineData("2022,2023,2024,2025,label\n5,3,8,1,0\n2,9,4,4,1\n")]
    [InlineData("0,1,2,3,4\n5,3,8,1,0\n2,9,4,4,1\n")]
    public void Numbers_can_be_the_names_of_columns(string text) =>
        Assert.Equal([[5, 3, 8, 1], [2, 9, 4, 4]], Files.Cells(Read(text).Features));

    [Theory]
    [InlineData("Outcome")]
    [InlineData("outcome")]
    [InlineData("2")]
    public void The_label_and_ignored_columns_are_chosen_by_name_or_number(string label)
    {
        Dataset data = Read("who,Outcome,a,b\nAnn,yes,1,2\nBo,no,3,4\n", new() { Label = label, IgnoredColumns = ["who"] });
        Assert.Equal([[1, 2], [3, 4]], Files.Cells(data.Features));
        Assert.Equal([1, -1], data.Targets);
        Assert.Equal(["a", "b"], data.ColumnNames);
    }

    [Fact]
    public void An_unknown_or_doubled_label_is_refused()
    {
        Files.AssertRefused(() => Read(Clean, new() { Label = "z" }), 1, 1, "The columns are 'größe', 'dose', 'y'");
        Files.AssertRefused(() => Read("y,y\n1,0\n0,1\n", new() { Label = "y" }), 1, 2, "both named");
    }

    [Fact]
    public void Options_override_what_would_be_guessed()
    {
        var options = new CsvOptions { Separator = ':', SkipLines = 1, HasHeader = true, DecimalMark = ',', Targets = TargetKind.None };
        Dataset data = Read("9:9\n7:3\n1.234:5,5\n", options);
        Assert.Equal([[1234, 5.5]], Files.Cells(data.Features));
        Assert.Equal(["7", "3"], data.ColumnNames);
    }

    [Theory]
    [InlineData("a,b,y\n1,2,0\n3,oops,1\n4,5,1\n", 3, 2, "in 'b', 'oops' is not a number")]
    [InlineData("a,b,y\n1,oops,0\n3,4,1\n4,5,1\n", 2, 2, "'oops' is not a number")]
    [InlineData("1,oops,0\n3,4,1\n4,5,1\n", 1, 2, "'oops' is not a number")]
    [InlineData("a,b,y\n1,2,0\n\n3,1\n4,5,1\n", 4, 3, "this row has 2 cells, but the header on line 1 has 3")]
    [InlineData("a,b,y\n3,1\n1,2,0\n4,5,1\n", 2, 3, "this row has 2 cells")]
    [InlineData("a,b,y\n1,2,0\n3,1\n", 3, 3, "this row has 2 cells")]
    [InlineData("3,1\n1,2,0\n4,5,1\n", 1, 3, "this row has 2 cells")]
    [InlineData("a,b,y\n1,2,0\n3,1,5,1\n4,5,1\n", 3, 4, "this row has 4 cells")]
    [InlineData("a,b,y\n1,2,0\n3,,1\n4,5,1\n", 3, 2, "the cell is empty")]
    [InlineData("a,b,y\n1,2,0\n3,4,\n4,5,1\n", 3, 3, "the cell is empty")]
    [InlineData("a,b,y\n1,2,0\n#N/A,4,1\n", 3, 1, "missing values")]
    [InlineData("a,b,y\n1,2,0\n3,Infinity,1\n", 3, 2, "not a finite number")]
    [InlineData("a,b,y\n1,2,0\n3,\"4,1\n4,5,1\n", 3, 2, "not closed")]
    [InlineData("a,b,y\n\"1,234\",2,0\n3,4,1\n", 2, 1, "may be a decimal mark or may group thousands")]
    [InlineData("a;b;y\n1,5;2;0\n3;4.5;1\n", 3, 2, "does not have the decimal mark ',' of '1,5' on line 2")]
    [InlineData("\"a\" \"y\"\n\"1\" 5 0\n\"2\" 7 1\n", 2, 3, "a column lack a name")]
    [InlineData("a,,y\n1,7,0\n2,,1\n3,,1\n4,,0\n", 2, 2, "has no name and is empty in other rows")]
    [InlineData("a,b,y\n", 1, 1, "no rows")]
    [InlineData("\n\n", 1, 1, "no rows")]
    public void Bad_content_is_refused_at_its_place(string text, int line, int column, string cause) =>
        Files.AssertRefused(() => Read(text), line, column, cause);

    [Fact]
    public void Rows_far_below_those_that_set_the_layout_are_read_and_checked()
    {
        string text = "a;y\r\n" + string.Concat(Enumerable.Range(0, 50_000).Select(i => $"{i};{i % 2}\r\n"));
        Assert.Equal([.. Enumerable.Range(0, 50_000), 0.5], Files.Cells(Read(text + "0,5;1").Features).Select(row => row[0]));
        Files.AssertRefused(() => Read(text + "x;1"), 50_002, 1, "'x' is not a number");
    }

    [Fact]
    public void A_row_past_the_limit_is_refused() =>
        Assert.Contains("limit of 16,777,216 characters", Assert.Throws<DataFormatException>(() => Read("a,y\n1,0\n" + new string('1', 17 << 20))).Message);
}
