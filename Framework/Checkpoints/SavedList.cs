namespace Angio;

/// <summary>A growable list that is checkpointed.</summary>
internal sealed unsafe class SavedList<T>(string name) : IStored
    where T : unmanaged
{
    public PinnedList<T> Items { get; } = new(name);

    public string Name => name;

    public ComponentLayout Layout => ComponentLayout.Of<T>();

    public long Count => Items.Count;

    public bool IsAddedLater { get; init; }

    public void Reset(long count)
    {
        Items.Scratch(checked((int)count));
        Items.Span.Clear();
    }

    public void Read(long first, Span<byte> into) => new Span<byte>(Items.Start + first, into.Length).CopyTo(into);

    public void Write(long first, ReadOnlySpan<byte> from) =>
        from.CopyTo(new Span<byte>(Items.Start + first, from.Length));
}
