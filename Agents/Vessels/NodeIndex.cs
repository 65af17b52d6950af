using System.Numerics;

namespace Angio.Agents;

/// <summary>Finds a network's nodes near a point. Only tips move, so every other node is indexed once.</summary>
internal sealed class NodeIndex(VesselGraph graph, double distance, bool newOnly)
{
    private readonly PointIndex _settled = new(graph.Model.Grid);
    private readonly PointIndex _tips = new(graph.Model.Grid);
    private readonly List<int> _unsettled = [];
    private int _nodesSeen;

    /// <summary>Catches up with the graph, which must itself be refreshed.</summary>
    public void Refresh()
    {
        if (_nodesSeen == 0)
        {
            _settled.Reset(distance, expected: 0);
        }

        for (; _nodesSeen < graph.Nodes.Length; _nodesSeen++)
        {
            if (!newOnly || graph.Nodes[_nodesSeen].MadeInStep != Node.Initial)
            {
                _unsettled.Add(_nodesSeen);
            }
        }

        _tips.Reset(distance, graph.Tips.Length);
        foreach (int node in _unsettled)
        {
            (graph.IsTip(node) ? _tips : _settled).Add(graph.Position(node), node);
        }

        _unsettled.RemoveAll(node => !graph.IsTip(node));
    }

    /// <summary>The nearest node closer than the distance that qualifies, the older of two equally near; -1 for none.</summary>
    public int Nearest(Vector3 point, Func<int, bool> qualifies)
    {
        (float Squared, int Node) best = ((float)(distance * distance), -1);
        foreach (var index in (ReadOnlySpan<PointIndex>)[_settled, _tips])
        {
            foreach (var (node, squared) in index.Near(point))
            {
                if ((squared, node).CompareTo(best) < 0 && qualifies(node))
                {
                    best = (squared, node);
                }
            }
        }

        return best.Node;
    }
}
