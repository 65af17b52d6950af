namespace Angio.Agents;

/// <summary>
/// How tips fuse. A tip is joined by a new segment to the nearest node that has at most two segments, and ends; so does the other node
/// if it was a tip. Each fusion closes one loop or joins two networks.
/// </summary>
public sealed record Anastomosis
{
    /// <summary>The node must be closer than this, in a straight line.</summary>
    public required double Distance { get; init; }

    /// <summary>The node must be at least this far away along the network, which keeps a sprout from fusing with its own stalk or parent.</summary>
    public required double MinPathLength { get; init; }
}

internal sealed class AnastomosisPass(VesselGraph graph, Anastomosis rule)
{
    // Only tips move, so every other node is indexed once.
    private readonly PointIndex _settled = new();
    private readonly PointIndex _tips = new();
    private readonly List<int> _unsettled = [];
    private readonly Dictionary<int, double> _pathLengths = [];
    private readonly Stack<int> _frontier = [];
    private int _nodesSeen;

    /// <summary>Gives the number of fusions made.</summary>
    public int Run()
    {
        if (graph.Refreshed().Tips.IsEmpty)
        {
            return 0;
        }

        IndexNodes();
        int fusions = 0;
        for (int row = 0; row < graph.TipTable.Count; row++)
        {
            int tip = graph.Tips[row].Node;
            if (graph.IsTip(tip) && FindPartner(tip) is >= 0 and var partner)
            {
                graph.AddSegment(new Segment(tip, partner, graph.SegmentOf(graph.FirstEnd(tip)).Diameter, IsNew: true));
                graph.EndTip(tip);
                graph.EndTip(partner);
                fusions++;
            }
        }

        graph.RemoveEndedTips();
        return fusions;
    }

    private void IndexNodes()
    {
        if (_nodesSeen == 0)
        {
            _settled.Reset(rule.Distance, graph.Nodes.Length);
        }

        while (_nodesSeen < graph.Nodes.Length)
        {
            _unsettled.Add(_nodesSeen++);
        }

        _tips.Reset(rule.Distance, graph.Tips.Length);
        foreach (int node in _unsettled)
        {
            (graph.IsTip(node) ? _tips : _settled).Add(graph.Position(node), node);
        }

        _unsettled.RemoveAll(node => !graph.IsTip(node));
    }

    /// <summary>The nearest node that qualifies, the older of two equally near; -1 for none.</summary>
    private int FindPartner(int tip)
    {
        FindNearAlongNetwork(tip);
        (float Squared, int Node) best = ((float)(rule.Distance * rule.Distance), -1);
        foreach (var index in (ReadOnlySpan<PointIndex>)[_settled, _tips])
        {
            foreach (var (node, squared) in index.Near(graph.Position(tip)))
            {
                if ((squared, node).CompareTo(best) < 0 && graph.Degree(node) is 1 or 2 && !_pathLengths.ContainsKey(node))
                {
                    best = (squared, node);
                }
            }
        }

        return best.Node;
    }

    private void FindNearAlongNetwork(int tip)
    {
        _pathLengths.Clear();
        _pathLengths[tip] = 0;
        for (_frontier.Push(tip); _frontier.TryPop(out int node);)
        {
            double soFar = _pathLengths[node];
            for (int end = graph.FirstEnd(node); end >= 0; end = graph.NextEnd(end))
            {
                double length = soFar + graph.Length(end);
                int next = graph.Across(end);
                if (length < _pathLengths.GetValueOrDefault(next, rule.MinPathLength))
                {
                    _pathLengths[next] = length;
                    _frontier.Push(next);
                }
            }
        }
    }
}
