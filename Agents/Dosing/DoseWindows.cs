namespace Angio.Agents;

/// <summary>The times at which a drug is given. Where windows overlap, it is given once.</summary>
internal sealed class DoseWindows
{
    // Starts and ends in turn, rising.
    private readonly List<double> _edges = [];

    public DoseWindows(IEnumerable<Dosing.Window> windows)
    {
        foreach (var (start, end) in windows.OrderBy(window => window.Start))
        {
            if (_edges.Count > 0 && start <= _edges[^1])
            {
                _edges[^1] = Math.Max(_edges[^1], end);
            }
            else
            {
                _edges.AddRange(start, end);
            }
        }
    }

    public bool Contains(double time) => EdgesUpTo(time) % 2 == 1;

    public double NextSwitchAfter(double time)
    {
        int next = EdgesUpTo(time);
        return next < _edges.Count ? _edges[next] : double.PositiveInfinity;
    }

    /// <summary>The share of a stretch that is dosed. An edge within the slack of its ends is on them.</summary>
    public double ShareOf(Stretch stretch, double slack)
    {
        double dosed = 0;
        for (
            int start = EdgesUpTo(stretch.From + slack) & ~1;
            start < _edges.Count && _edges[start] < stretch.Until - slack;
            start += 2
        )
        {
            dosed += stretch.Within(_edges[start], _edges[start + 1], slack).Length;
        }

        return dosed / stretch.Length;
    }

    /// <summary>The share of the whole dose up to a time that is miscounted by one who looks only at the start of each interval.</summary>
    public double MismatchWhenSampled(double interval, double until, double slack)
    {
        double NextLook(double time) => Math.Ceiling((time - slack) / interval) * interval;
        double asked = 0;
        double seen = 0;
        for (int edge = 0; edge < _edges.Count && _edges[edge] < until - slack; edge += 2)
        {
            double start = Math.Max(_edges[edge], 0);
            double end = Math.Clamp(_edges[edge + 1], 0, NextLook(until));
            asked += end - start;
            seen += NextLook(end) - NextLook(start);
        }

        return asked > 0 ? Math.Abs(seen / asked - 1) : 0;
    }

    private int EdgesUpTo(double time)
    {
        int found = _edges.BinarySearch(time);
        return found < 0 ? ~found : found + 1;
    }
}
