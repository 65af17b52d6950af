using System.Numerics;

namespace Angio.Agents;

/// <summary>Where cells are put. Nothing is drawn or read until they are.</summary>
public sealed class Placement
{
    private readonly Func<Cells, IEnumerable<Body>> _bodies;

    private Placement(Func<Cells, IEnumerable<Body>> bodies) => _bodies = bodies;

    /// <summary>Cells placed independently and uniformly, so they may overlap, in a ball, a disc or an interval.</summary>
    public static Placement Ball(int count, double radius, Vector3 centre = default)
    {
        Require.NotNegative(count);
        Require.NotNegative(radius);
        return new Placement(cells =>
        {
            int dimensions = cells.Model.Grid.Dimensions;
            cells.Table.Reserve(cells.Count + (long)count);

            // Keyed by the identity that the cell is about to get, so that two placements in one step differ.
            ulong last = cells.Model.World.LastIdentity.Value;
            var key = cells.Model.RandomKeyFor(RandomKey.Purpose($"placing {cells.Name}"));
            return Enumerable
                .Range(1, count)
                .Select(number =>
                {
                    var random = key.Stream(last + (ulong)number);
                    float distance = (float)(radius * Math.Pow(random.Uniform(), 1.0 / dimensions));
                    return new Body(centre + distance * random.Direction(dimensions), cells.Radius);
                });
        });
    }

    /// <summary>Cells placed independently and uniformly, so they may overlap, in all that is open of the model's space, or in a part of that.</summary>
    public static Placement Anywhere(int count, Region? within = null)
    {
        Require.NotNegative(count);
        return new Placement(cells => new Filling(cells, within).Scattered(count));
    }

    /// <summary>
    /// As many cells as fit, each with its neighbours at one distance: a hexagonal sheet, or its close-packed stack. Along a periodic axis the
    /// pattern is stretched a little to meet itself.
    /// </summary>
    /// <param name="spacing">The distance between the centres of neighbours.</param>
    /// <param name="within">The part of the model's space to fill; all that is open by default.</param>
    public static Placement Packed(double spacing, Region? within = null)
    {
        Require.Positive(spacing);
        return new Placement(cells => new Filling(cells, within).Packed(spacing));
    }

    /// <summary>A cell at each of these points.</summary>
    public static Placement At(params IEnumerable<Vector3> points) =>
        new(cells => points.Select(point => new Body(point, cells.Radius)));

    /// <summary>
    /// A cell for each row of a table with the columns x, y and z, and optionally volume: PhysiCell's cells.csv, with or without its header.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="scale">The model's units of length in one of the file's.</param>
    /// <param name="origin">Where the file's origin lies in the model.</param>
    /// <param name="types">
    /// By default every row is taken. Where populations share a file, these are their names, which are the file's types, in the order of its type numbers.
    /// Each population then takes its own rows, and any other type is an error.
    /// </param>
    public static Placement FromFile(
        string path,
        double scale = 1,
        Vector3 origin = default,
        IEnumerable<string>? types = null
    ) => new(new CellsCsv(path, Require.Positive(scale), origin, [.. types ?? []]).Read);

    internal IEnumerable<Body> BodiesFor(Cells cells) => _bodies(cells);
}
