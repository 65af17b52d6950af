namespace Angio;

/// <summary>A growable array with a stable address between growths, for loops that work on pointers.</summary>
internal sealed unsafe class PinnedList<T>(string purpose)
    where T : unmanaged
{
    private PinnedMemory _memory = PinnedMemory.Empty;
    private int _capacity;

    public int Count { get; private set; }

    public T* Start => (T*)_memory.Start;

    public Span<T> Span => new(Start, Count);

    public ref T this[int index] => ref Span[index];

    public int Add(in T item)
    {
        if (Count == _capacity)
        {
            Grow(Count + 1, keep: Count);
        }

        Start[Count] = item;
        return Count++;
    }

    public void Clear() => Count = 0;

    /// <summary>Sets the length and keeps the items; any new ones are undefined.</summary>
    public void Resize(int count)
    {
        if (count > _capacity)
        {
            Grow(count, keep: Count);
        }

        Count = count;
    }

    /// <summary>Sets the length for use as scratch space: the items are undefined.</summary>
    public T* Scratch(int count)
    {
        Clear();
        Resize(count);
        return Start;
    }

    private void Grow(int count, int keep)
    {
        _capacity = PinnedMemory.CapacityFor(count);
        _memory = _memory.Grown((long)_capacity * sizeof(T), (long)keep * sizeof(T), purpose);
    }
}
