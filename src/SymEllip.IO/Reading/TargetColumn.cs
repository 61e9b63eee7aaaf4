using System.Globalization;

namespace SymEllip.IO.Reading;

/// <summary>Collects a file's labels, and turns them into numbers or two classes once all have been seen.</summary>
internal sealed class TargetColumn
{
    private readonly TextInput input;
    private readonly TargetKind kind;
    private readonly bool classesGiven;

    /// <summary>The first few distinct labels, in order of appearance.</summary>
    private readonly List<Label> labels = [];

    /// <summary>For each row that is kept, its label's <see cref="Label.Value"/>.</summary>
    private readonly ChunkedList<double> values = new();

    private Label? firstWord;

    public TargetColumn(TextInput input, TargetKind kind, IReadOnlyList<string>? classes)
    {
        if (!Enum.IsDefined(kind))
            throw new ArgumentException($"Targets is {kind}, which is not a TargetKind.");
        (this.input, this.kind) = (input, kind);
        if (classes is not { Count: > 0 })
            return;

        foreach (string text in classes)
            Remember(text, Numbers.TryParse(text, out double number) ? number : null, 0, 0);
        if (classes.Count != 2 || labels.Count != 2 || labels[0].IsWord != labels[1].IsWord || kind is TargetKind.Numbers or TargetKind.None)
            throw new ArgumentException("Classes must be two different numbers or two different words, with Targets left as classes.");
        classesGiven = true;
    }

    /// <summary>The number of rows seen, kept or not.</summary>
    public int Count { get; private set; }

    /// <summary>Counts a row that has no label.</summary>
    public void CountRow(int line)
    {
        if (++Count > Limits.Dimension)
            throw input.Error(line, 1, Limits.Exceeded("the file", Limits.Dimension, "rows"));
    }

    /// <summary>Counts a row and takes its label, whose <paramref name="number"/> is null if it is a word.</summary>
    public void Add(ReadOnlySpan<char> text, double? number, int line, int column, bool keep = true)
    {
        CountRow(line);
        if (number is null && (kind == TargetKind.Numbers || (!classesGiven && Numbers.IsMissing(text))))
            throw input.Error(line, column, Numbers.Explain(text));

        double value = Remember(text, number, line, column);
        if (classesGiven && labels.Count > 2)
            throw input.Error(line, column, $"the label {Quote.Of(text)} is neither {Quote.Of(labels[0].Text)} nor {Quote.Of(labels[1].Text)}.");
        if (firstWord is { } word && (number is not null || !labels[0].IsWord))
            throw input.Error(word.Line, word.Column, $"the label {Quote.Of(word.Text)} is not a number, but other labels are.");
        if (keep)
            values.Add(value);
    }

    public (double[] Targets, string[] Classes) Finish()
    {
        if (Count == 0)
            throw input.Error(Math.Max(1, input.Line), 1, "the file has no rows of data.");

        double[] targets = values.ToArray();
        if (!AreClasses())
            return (targets, []);
        if (labels.Count != 2)
            throw NotTwoClasses();

        Label[] classes = classesGiven ? [.. labels] : Sorted();
        foreach (ref double target in targets.AsSpan())
            target = target == classes[1].Value ? 1 : -1;
        return (targets, [classes[0].Text, classes[1].Text]);
    }

    private bool AreClasses()
    {
        if (classesGiven || firstWord is not null || kind == TargetKind.TwoClasses)
            return true;
        return kind == TargetKind.Automatic
            && labels.All(label => double.IsInteger(label.Value))
            && (labels.Count == 2 || (Sorted() is [var low, _, var high] && high.Value - low.Value == 2));
    }

    private DataFormatException NotTwoClasses()
    {
        string found = labels.Count switch
        {
            1 => "there is only one",
            > Quote.MostListed => $"there are more than {Quote.MostListed}",
            _ => $"there are {labels.Count}",
        };
        string remedy = labels.Count == 1 ? " To read such a file, name both in the option Classes."
            : kind == TargetKind.Automatic && firstWord is null ? " If they are quantities, set the option Targets to Numbers."
            : "";
        Label place = labels[Math.Min(2, labels.Count - 1)];
        return input.Error(
            place.Line, place.Column, $"the labels must form two classes, but {found}: {Quote.List([.. Sorted().Select(label => label.Text)])}.{remedy}");
    }

    private Label[] Sorted() =>
        [.. firstWord is null ? labels.OrderBy(label => label.Value) : labels.OrderBy(label => label.Text, StringComparer.OrdinalIgnoreCase)];

    private double Remember(ReadOnlySpan<char> text, double? number, int line, int column)
    {
        foreach (Label known in labels)
        {
            if (known.IsWord ? number is null && text.Equals(known.Text, StringComparison.OrdinalIgnoreCase) : number == known.Value)
                return known.Value;
        }

        double value = number ?? labels.Count;
        bool listed = labels.Count <= Quote.MostListed;
        if (listed || (number is null && firstWord is null))
        {
            // A number is reported in one spelling, so that the classes of one file can be given to the reader of another.
            var label = new Label(number?.ToString(CultureInfo.InvariantCulture) ?? text.ToString(), value, number is null, line, column);
            if (listed)
                labels.Add(label);
            if (label.IsWord)
                firstWord ??= label;
        }

        return value;
    }

    /// <summary>A label and where it first appears. The value of a word is its place in the list of labels.</summary>
    private sealed record Label(string Text, double Value, bool IsWord, int Line, int Column);
}
