using System.Numerics;

namespace Angio.Agents;

/// <summary>Places for cells in what is open of a model's space.</summary>
internal sealed class Filling(Cells cells, Region? within)
{
    private const int MostTries = 1_000_000;
    private readonly Grid _grid = cells.Model.Grid;
    private readonly Func<Vector3, float>? _depth = within?.In(cells.Model);

    public IEnumerable<Body> Scattered(int count)
    {
        cells.Table.Reserve(cells.Count + (long)count);

        // Keyed by the identity that the cell is about to get, so that two placements in one step differ.
        ulong last = cells.Model.World.LastIdentity.Value;
        var key = cells.Model.RandomKeyFor(RandomKey.Purpose($"placing {cells.Name}"));
        return Enumerable
            .Range(1, count)
            .Select(number => new Body(Draw(key.Stream(last + (ulong)number)), cells.Radius));
    }

    /// <summary>Odd rows lie half a spacing along, and odd layers over the hollows of even ones.</summary>
    public IEnumerable<Body> Packed(double spacing)
    {
        var x = LineOf(0, spacing, repeat: 1);
        var y = LineOf(1, spacing * Math.Sqrt(3) / 2, repeat: 2);
        var z = LineOf(2, spacing * Math.Sqrt(6) / 3, repeat: 2);

        for (int k = z.First; k < z.First + z.Count; k++)
        {
            for (int j = y.First; j < y.First + y.Count; j++)
            {
                for (int i = x.First; i < x.First + x.Count; i++)
                {
                    var place = _grid.Wrapped(
                        new Vector3(x.At(i + ((j + k) & 1) / 2.0), y.At(j + (k & 1) / 3.0), z.At(k))
                    );
                    if (IsOpen(place) && IsClearOfWalls(place))
                    {
                        yield return new Body(place, cells.Radius);
                    }
                }
            }
        }
    }

    private bool IsOpen(Vector3 place) => _grid.Contains(place) && !(_depth?.Invoke(place) < 0);

    private bool IsClearOfWalls(Vector3 place)
    {
        bool isClear = !(_grid.Domain?.Depth(place) < cells.Radius);
        for (int axis = 0; axis < _grid.Dimensions; axis++)
        {
            isClear &=
                _grid[axis].IsPeriodic
                || MathF.Min(place[axis] - _grid.Low[axis], _grid.High[axis] - place[axis]) >= cells.Radius;
        }

        return isClear;
    }

    private Vector3 Draw(KeyedRandom random)
    {
        for (int attempt = 0; attempt < MostTries; attempt++)
        {
            var place = Vector3.Zero;
            for (int axis = 0; axis < _grid.Dimensions; axis++)
            {
                place[axis] = (float)random.Uniform(_grid[axis].Min, _grid[axis].Max);
            }

            if (IsOpen(place))
            {
                return place;
            }
        }

        throw new InputException(
            $"No place was found for a cell of '{cells.Name}'. The region that it is to be in has next to nothing in common with the model's space."
        );
    }

    /// <summary>The points along an axis, counted from its middle. The pattern repeats after this many.</summary>
    private Line LineOf(int number, double spacing, int repeat)
    {
        var axis = _grid[number];
        double length = axis.Max - axis.Min;
        if (number >= _grid.Dimensions)
        {
            return new Line(0, 0, 0, 1);
        }

        int count = axis.IsPeriodic
            ? repeat * (int)Math.Max(1, Math.Round(length / spacing / repeat))
            : checked((int)(length / spacing) + 3);
        return new Line((axis.Min + axis.Max) / 2, axis.IsPeriodic ? length / count : spacing, -count / 2, count);
    }

    private readonly record struct Line(double Middle, double Spacing, int First, int Count)
    {
        public float At(double number) => (float)(Middle + number * Spacing);
    }
}
