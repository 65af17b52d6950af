using System.Numerics;

namespace Angio.Agents;

/// <summary>A straight piece of vessel between two nodes. A new segment runs from its parent towards its tip.</summary>
internal record struct Segment(int From, int To, float Diameter, bool IsNew);

/// <summary>The growing end of a sprout.</summary>
internal record struct Tip(int Node);

/// <summary>A point where segments end. Nodes are geometry, not agents: they are numbered in order of creation and never removed.</summary>
/// <param name="Position">Where it is.</param>
/// <param name="MadeInStep">The low 32 bits of the step in which it was laid down, or <see cref="Initial"/>.</param>
internal record struct Node(Vector3 Position, int MadeInStep)
{
    public const int Initial = -1;
}
