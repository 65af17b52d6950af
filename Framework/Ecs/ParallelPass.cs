using System.IO.Hashing;

namespace Angio;

/// <summary>
/// Keeps apart the agents that take their turns on many threads. Whatever a rule asks of an agent other than its own is served from a copy made
/// before the pass. A reference does not tell a read from a write, so a write is noticed afterwards, by the copy's hash.
/// </summary>
internal sealed unsafe class ParallelPass(Workers workers)
{
    private readonly Lock _copying = new();
    private readonly List<Table> _rewritten = [];
    private readonly List<Column> _copied = [];
    private readonly List<Watched> _watched = [];

    public bool IsRunning { get; private set; }

    /// <summary>Rises with each pass, so that a block with state of its own can tell whether its copy is of this one.</summary>
    public long Number { get; private set; }

    /// <summary>Runs a pass, and refuses it if a rule wrote to another agent.</summary>
    /// <param name="rewritten">The tables whose rows the rule is handed.</param>
    /// <param name="mayLook">Whether the rule has any way to reach other agents. If not, nothing is copied.</param>
    /// <param name="turns">Gives every agent its turn.</param>
    public void Run(ReadOnlySpan<Table> rewritten, bool mayLook, Action turns)
    {
        _rewritten.AddRange(rewritten);
        Number++;
        try
        {
            if (mayLook)
            {
                _rewritten.ForEach(CopyAll);
            }

            IsRunning = true;
            turns();
            RequireUnwritten();
        }
        finally
        {
            IsRunning = false;
            _copied.ForEach(static column => column.Old = OldRows.None);
            _copied.Clear();
            _watched.Clear();
            _rewritten.Clear();
        }
    }

    /// <summary>The error for a rule's write to what is not its own.</summary>
    public static InvalidOperationException ForeignWrite(string what) =>
        new(
            $"A rule that runs on all threads changed {what}, and may change only its own agent. Let that agent's own rule make the change, or make it in a rule of the model."
        );

    /// <summary>A column as it was before the pass.</summary>
    public byte* Before(Column column)
    {
        if (column.Old != OldRows.Watched)
        {
            lock (_copying)
            {
                WatchCopyOf(column);
            }
        }

        return column.Spare;
    }

    /// <summary>The same for code that is known not to write.</summary>
    public byte* ToRead(Column column)
    {
        if (column.Old == OldRows.None)
        {
            lock (_copying)
            {
                CopyUnchanged(column);
            }
        }

        return column.Spare;
    }

    /// <summary>A column itself, for the agent whose turn it is.</summary>
    public byte* ForOwner(Column column)
    {
        if (column.Old == OldRows.None && !_rewritten.Contains(column.Table))
        {
            lock (_copying)
            {
                Copy(column);
            }
        }

        return column.Start;
    }

    /// <summary>Refuses the pass, at its end, if these bytes have changed since they were first named.</summary>
    public void Watch(byte* start, long bytes, string kind, string name)
    {
        lock (_copying)
        {
            foreach (var watched in _watched)
            {
                if (watched.Start == (nint)start)
                {
                    return;
                }
            }

            _watched.Add(new Watched((nint)start, bytes, Hash(start, bytes), $"{kind} '{name}'"));
        }
    }

    private static ulong Hash(byte* start, long bytes)
    {
        ulong hash = 0;
        for (long done = 0; done < bytes; done += int.MaxValue)
        {
            var piece = new ReadOnlySpan<byte>(start + done, (int)Math.Min(bytes - done, int.MaxValue));
            hash = XxHash3.HashToUInt64(piece, (long)hash);
        }

        return hash;
    }

    private void CopyAll(Table table)
    {
        for (int column = 1; column < table.Columns.Count; column++)
        {
            Copy(table.Columns[column]);
        }
    }

    private void Copy(Column column)
    {
        if (column.Old == OldRows.None)
        {
            column.CopyToSpare(workers);
            column.Old = OldRows.Copied;
            _copied.Add(column);
        }
    }

    private void WatchCopyOf(Column column)
    {
        CopyUnchanged(column);
        Watch(column.Spare, column.Count * column.Layout.Size, "another agent of", column.Table.Label);
        column.Old = OldRows.Watched;
    }

    private void CopyUnchanged(Column column)
    {
        if (column.Old == OldRows.None && column != column.Table.Identities && _rewritten.Contains(column.Table))
        {
            throw new InvalidOperationException(
                $"A rule read other agents of '{column.Table.Label}' through a static variable, while they were being changed. Hand it the population or the world directly."
            );
        }

        Copy(column);
    }

    private void RequireUnwritten()
    {
        foreach (var watched in _watched)
        {
            if (Hash((byte*)watched.Start, watched.Bytes) != watched.Hash)
            {
                throw ForeignWrite(watched.What);
            }
        }
    }

    private sealed record Watched(nint Start, long Bytes, ulong Hash, string What);
}

/// <summary>What a column's spare memory holds during a <see cref="ParallelPass"/>.</summary>
internal enum OldRows
{
    None,
    Copied,
    Watched,
}
