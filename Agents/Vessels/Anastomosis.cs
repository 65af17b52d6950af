namespace Angio.Agents;

/// <summary>
/// How tips fuse. A tip is joined by a new segment to the nearest node that has at most two segments, and ends; so does the other node
/// if it was a tip. Each fusion closes one loop or joins two networks.
/// </summary>
public sealed record Anastomosis
{
    /// <summary>The node must be closer than this, in a straight line.</summary>
    public required double Distance
    {
        get;
        init => field = Require.NotNegative(value, nameof(Distance));
    }

    /// <summary>The node must be at least this far away along the network, which keeps a sprout from fusing with its own stalk or parent.</summary>
    public required double MinPathLength
    {
        get;
        init => field = Require.Rate(value, nameof(MinPathLength));
    }
}

internal sealed class AnastomosisPass(VesselGraph graph, Anastomosis rule)
{
    private readonly NodeIndex _nodes = new(graph, rule.Distance, newOnly: false);
    private readonly Dictionary<int, double> _pathLengths = [];
    private readonly Stack<int> _frontier = [];
    private Func<int, bool>? _qualifies;

    /// <summary>Gives the number of fusions made.</summary>
    public int Run()
    {
        if (graph.Refreshed().Tips.IsEmpty)
        {
            return 0;
        }

        _nodes.Refresh();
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

    private int FindPartner(int tip)
    {
        FindNearAlongNetwork(tip);
        return _nodes.Nearest(
            graph.Position(tip),
            _qualifies ??= node => graph.Degree(node) is 1 or 2 && !_pathLengths.ContainsKey(node)
        );
    }

    private void FindNearAlongNetwork(int tip)
    {
        _pathLengths.Clear();
        _pathLengths[tip] = 0;
        for (_frontier.Push(tip); _frontier.TryPop(out int node); )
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
