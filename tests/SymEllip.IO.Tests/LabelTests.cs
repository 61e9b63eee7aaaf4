namespace SymEllip.IO.Tests;

public class LabelTests
{
    /// <summary>Readers of the same labels in both formats.</summary>
    private static Func<Dataset>[] Readers(string labels, TargetKind kind = default, string[]? classes = null) =>
    [
        () => Csv.Read(Files.Of("x,y\n" + string.Concat(labels.Split(' ').Select(label => $"0.5,{label}\n"))), new() { Targets = kind, Classes = classes }),
        () => LibSvm.Read(Files.Of(string.Concat(labels.Split(' ').Select(label => $"{label} 1:0.5\n"))), new() { Targets = kind, Classes = classes }),
    ];

    [Theory]
    [InlineData("1 0 1", "0", "1")]
    [InlineData("2 1 2", "1", "2")]
    [InlineData("10 9 10", "9", "10")]
    [InlineData("+1 -1 1.0", "-1", "1")]
    [InlineData("true false TRUE", "false", "true")]
    [InlineData("malignant Benign malignant", "Benign", "malignant")]
    [InlineData("Yes no yes", "no", "Yes")]
    public void The_larger_number_or_later_word_is_the_positive_class(string labels, string negative, string positive) =>
        Assert.All(Readers(labels), read =>
        {
            Assert.Equal([1, -1, 1], read().Targets);
            Assert.Equal([negative, positive], read().Classes);
        });

    [Theory]
    [InlineData("cat dog bird cat", TargetKind.Automatic, "there are 3: 'bird', 'cat', 'dog'")]
    [InlineData("2 0 1 1", TargetKind.Automatic, "there are 3: '0', '1', '2'")]
    [InlineData("2 7 1.5", TargetKind.TwoClasses, "there are 3: '1.5', '2', '7'")]
    [InlineData("1 1 1", TargetKind.TwoClasses, "only one: '1'")]
    [InlineData("1 0 l 1 0", TargetKind.Automatic, "'l' is not a number")]
    [InlineData("yes NA yes", TargetKind.Automatic, "missing values")]
    [InlineData("yes no yes", TargetKind.Numbers, "'yes' is not a number")]
    public void Labels_that_are_not_two_classes_are_refused(string labels, TargetKind kind, string cause) =>
        Assert.All(Readers(labels, kind), read => Assert.Contains(cause, Assert.Throws<DataFormatException>(read).Message, StringComparison.Ordinal));

    [Theory]
    [InlineData("2.5 -1 7", TargetKind.Automatic, new[] { 2.5, -1, 7 })]
    [InlineData("0 3 1 2", TargetKind.Automatic, new[] { 0.0, 3, 1, 2 })]
    [InlineData("0 1 0", TargetKind.Numbers, new[] { 0.0, 1, 0 })]
    public void Quantities_stay_as_they_are(string labels, TargetKind kind, double[] expected) =>
        Assert.All(Readers(labels, kind), read =>
        {
            Assert.Equal(expected, read().Targets);
            Assert.Empty(read().Classes);
        });

    [Fact]
    public void Given_classes_set_the_order_and_admit_no_others()
    {
        Assert.All(Readers("ill well ill", classes: ["well", "ill"]), read => Assert.Equal([1, -1, 1], read().Targets));
        Assert.All(Readers("ill fine ill", classes: ["well", "ill"]), read => Assert.Throws<DataFormatException>(read));
        Assert.All(Readers("ill well", classes: ["ill"]), read => Assert.Throws<ArgumentException>(read));
    }
}
