using System.Numerics;

namespace Angio.Agents;

/// <summary>A look at one segment of a network. It is good until segments are next destroyed.</summary>
public readonly struct VesselSegment
{
    private readonly VesselGraph _graph;
    private readonly int _row;

    internal VesselSegment(VesselGraph graph, int row) => (_graph, _row) = (graph, row);

    /// <summary>Its identity.</summary>
    public Entity Entity => _graph.SegmentTable.Entities[_row];

    /// <summary>One end; for a new segment, the one nearer its parent vessel.</summary>
    public Vector3 Start => _graph.Position(Own.From);

    /// <summary>The other end. For a segment that passes a periodic wall, it lies beyond that.</summary>
    public Vector3 End => _graph.PositionNear(Start, Own.To);

    /// <summary>Its length.</summary>
    public double Length => Vector3.Distance(Start, End);

    /// <summary>Its diameter.</summary>
    public double Diameter => Own.Diameter;

    /// <summary>Whether it grew during the run, as opposed to being part of the initial network.</summary>
    public bool IsNew => Own.IsNew;

    /// <summary>Whether nothing is attached to its <see cref="End"/>, be that a growing tip or a stopped one.</summary>
    public bool HasFreeEnd => _graph.Degree(Own.To) == 1;

    /// <summary>Whether it lies right behind a growing tip's segment, with no junction between them.</summary>
    public bool IsStalk =>
        _graph.Degree(Own.To) == 2 && _graph.IsTip(_graph.Across(_graph.OtherEndAt(Own.To, 2 * _row + 1)));

    private ref Segment Own => ref _graph.Segments[_row];
}
