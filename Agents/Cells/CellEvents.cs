using System.Runtime.InteropServices;

namespace Angio.Agents;

/// <summary>A division, a removal or a change of population that waits for the end of a pass.</summary>
internal readonly record struct CellEvent(int Row, bool IsBirth, Cells? Into, CellEvents.Kept State)
{
    public Body Daughter { get; init; }

    public double Share { get; init; }

    /// <summary>Its place among all of the pass, which orders those of one cell.</summary>
    public int Number { get; init; }
}

/// <summary>What one block of cells asked for.</summary>
internal sealed class CellEvents
{
    private readonly List<byte> _states = [];

    public List<CellEvent> All { get; } = [];

    /// <summary>Links to make, or to end. One without a target stands for all of its actor's.</summary>
    public List<(Links Links, Link Link, bool IsMade)> LinkChanges { get; } = [];

    public int LastLeaver { get; private set; } = -1;

    public void AddBirth(int mother, Body daughter, double share, Kept state, Cells? into = null) =>
        All.Add(new CellEvent(mother, IsBirth: true, into, state) { Daughter = daughter, Share = share });

    public void AddRemoval(int row) => AddChange(row, null, default);

    public void AddChange(int row, Cells? into, Kept state)
    {
        All.Add(new CellEvent(row, IsBirth: false, into, state));
        LastLeaver = row;
    }

    public Kept Keep<T>(Column column, in T state)
        where T : unmanaged
    {
        var kept = new Kept(column, _states, _states.Count);
        _states.AddRange(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in state)));
        return kept;
    }

    public void Clear()
    {
        All.Clear();
        LinkChanges.Clear();
        _states.Clear();
        LastLeaver = -1;
    }

    /// <summary>A state for a row that does not exist yet, or by default none.</summary>
    public readonly record struct Kept(Column? Column, List<byte> Bytes, int Offset)
    {
        public void WriteTo(int row)
        {
            if (Column is not null)
            {
                CollectionsMarshal.AsSpan(Bytes).Slice(Offset, Column.Layout.Size).CopyTo(Column.Row(row));
            }
        }
    }
}
