namespace Angio.Agents;

/// <summary>Populations laid end to end, so that each cell has one place among them all.</summary>
internal sealed unsafe class JoinedCells(IReadOnlyList<Cells> populations)
{
    private readonly List<int> _firsts = [];
    private readonly PinnedList<Body> _bodies = new("the bodies of several populations");

    public IReadOnlyList<Cells> Populations => populations;

    public int Count => _firsts[^1];

    public static List<Cells> Checked(Model model, IEnumerable<Cells> populations, string user)
    {
        List<Cells> list = [.. populations];
        bool areFit =
            list.Count > 0 && list.Distinct().Count() == list.Count && list.TrueForAll(cells => cells.Model == model);
        return areFit
            ? list
            : throw new InvalidOperationException($"{user} needs one or more different populations of its own model.");
    }

    /// <summary>Lays them out as they are now, or before the pass that is running, and gives their bodies: for one population, its own column.</summary>
    public Body* LayOut()
    {
        _firsts.Clear();
        _firsts.Add(0);
        for (int population = 0; population < populations.Count; population++)
        {
            _firsts.Add(_firsts[^1] + populations[population].Count);
        }

        if (populations.Count == 1)
        {
            return BodiesOf(0);
        }

        _bodies.Scratch(Count);
        for (int population = 0; population < populations.Count; population++)
        {
            new Span<Body>(BodiesOf(population), populations[population].Count).CopyTo(
                _bodies.Span[_firsts[population]..]
            );
        }

        return _bodies.Start;
    }

    public int FirstOf(int population) => _firsts[population];

    public int FirstOf(Cells cells)
    {
        int population = 0;
        while (populations[population] != cells)
        {
            population++;
        }

        return _firsts[population];
    }

    public (Cells Cells, int Row) At(int place)
    {
        int population = 0;
        while (place >= _firsts[population + 1])
        {
            population++;
        }

        return (populations[population], place - _firsts[population]);
    }

    public Entity EntityAt(int place)
    {
        var (cells, row) = At(place);
        return cells.Entities[row];
    }

    /// <summary>The cell at a place, in the words of an error.</summary>
    public string Describe(int place) => $"agent {EntityAt(place).Id} of '{At(place).Cells.Name}'";

    private Body* BodiesOf(int population) => (Body*)populations[population].Table.ColumnOf<Body>().Settled;
}
