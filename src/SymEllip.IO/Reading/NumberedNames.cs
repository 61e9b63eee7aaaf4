using System.Collections;
using System.Globalization;

namespace SymEllip.IO.Reading;

/// <summary>The names of columns that have only numbers. They are made on demand, since there may be millions.</summary>
internal sealed class NumberedNames(int first, int count) : IReadOnlyList<string>
{
    public int Count => count;

    public string this[int index] =>
        (uint)index < count ? (first + index).ToString(CultureInfo.InvariantCulture) : throw new ArgumentOutOfRangeException(nameof(index));

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
