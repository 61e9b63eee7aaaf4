namespace SymEllip.IO.Reading;

/// <summary>A list that grows without copying, so that it and the array made from it take twice the array's memory.</summary>
internal sealed class ChunkedList<T>
    where T : unmanaged
{
    private const int Shift = 15, ChunkLength = 1 << Shift, Mask = ChunkLength - 1;

    private readonly List<T[]> chunks = [];
    private T[] last = [];

    public int Count { get; private set; }

    public T this[int index] => chunks[index >> Shift][index & Mask];

    public void Add(T item)
    {
        if ((Count & Mask) == 0)
            chunks.Add(last = GC.AllocateUninitializedArray<T>(ChunkLength));
        last[Count++ & Mask] = item;
    }

    public T[] ToArray()
    {
        var array = GC.AllocateUninitializedArray<T>(Count);
        for (int i = 0; i < chunks.Count; i++)
            chunks[i].AsSpan(0, Math.Min(ChunkLength, Count - (i << Shift))).CopyTo(array.AsSpan(i << Shift));
        return array;
    }
}
