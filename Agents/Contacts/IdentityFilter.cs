using System.Runtime.CompilerServices;

namespace Angio.Agents;

/// <summary>Tells quickly that an entity is not one of a few, by the last bits of its identity.</summary>
internal sealed class IdentityFilter
{
    private const int Size = 1 << 13;
    private readonly bool[] _seen = new bool[Size];

    public void Clear() => Array.Clear(_seen);

    public void Add(Entity entity) => _seen[entity.Id % Size] = true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayHave(Entity entity) => _seen[entity.Id % Size];
}
