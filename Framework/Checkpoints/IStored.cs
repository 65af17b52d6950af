namespace Angio;

/// <summary>A named column of structs. All of a simulation's state is such columns; a checkpoint and the state hash walk over them.</summary>
internal interface IStored
{
    string Name { get; }

    ComponentLayout Layout { get; }

    long Count { get; }

    /// <summary>
    /// Whether its block gained it after a release. A checkpoint that lacks it still opens, and leaves it as it was declared: a value at its
    /// initial one, a list empty, and a field or a component at zero.
    /// </summary>
    bool IsAddedLater => false;

    /// <summary>Makes a column that is being restored this long and all zero.</summary>
    void Reset(long count);

    /// <summary>Copies out the items from <paramref name="first"/> on.</summary>
    void Read(long first, Span<byte> into);

    /// <summary>Copies in the items from <paramref name="first"/> on.</summary>
    void Write(long first, ReadOnlySpan<byte> from);
}
