using System.Globalization;
using System.Text.RegularExpressions;

namespace Angio;

/// <summary>Copies stored items into today's layout of their struct, where that differs only by members that were <see cref="AddedLaterAttribute">added later</see>.</summary>
internal sealed partial class LayoutUpgrade
{
    private readonly List<(int From, int To, int Size)> _copies = [];
    private readonly int _storedSize;
    private readonly int _size;

    private LayoutUpgrade(int storedSize, int size)
    {
        _storedSize = storedSize;
        _size = size;
    }

    /// <summary>Null where the two differ in any other way.</summary>
    public static LayoutUpgrade? Between(ComponentLayout stored, ComponentLayout today)
    {
        var upgrade = new LayoutUpgrade(stored.Size, today.Size);
        var storedMembers = new Queue<string>(stored.Signature.Split(',', StringSplitOptions.RemoveEmptyEntries));
        foreach (var member in today.Members)
        {
            int? offset = storedMembers.Count > 0 ? OffsetOf(member, storedMembers.Peek()) : null;
            if (offset is { } from && from <= stored.Size - member.Size)
            {
                upgrade._copies.Add((from, member.Offset, member.Size));
                storedMembers.Dequeue();
            }
            else if (!member.IsAddedLater)
            {
                return null;
            }
        }

        bool gainedMembers = upgrade._copies.Count < today.Members.Count;
        return gainedMembers && storedMembers.Count == 0 ? upgrade : null;
    }

    /// <summary>The items in today's layout.</summary>
    public byte[] Apply(ReadOnlySpan<byte> stored)
    {
        int count = stored.Length / _storedSize;
        byte[] items = new byte[checked(count * _size)];
        for (int item = 0; item < count; item++)
        {
            foreach (var (from, to, size) in _copies)
            {
                stored.Slice(item * _storedSize + from, size).CopyTo(items.AsSpan(item * _size + to));
            }
        }

        return items;
    }

    /// <summary>Where a member lay, if this entry of a signature is that member.</summary>
    private static int? OffsetOf(ComponentMember member, string entry)
    {
        var match = Offset().Match(entry);
        if (!match.Success)
        {
            return null;
        }

        int offset = int.Parse(match.ValueSpan, CultureInfo.InvariantCulture);
        return (member with { Offset = offset }).Signature == entry ? offset : null;
    }

    [GeneratedRegex("(?<=@)[0-9]{1,9}")]
    private static partial Regex Offset();
}
