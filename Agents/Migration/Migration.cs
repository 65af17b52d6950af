using Angio.Fields;

namespace Angio.Agents;

/// <summary>What happens to a migrating cell that reaches a wall.</summary>
public enum AtWalls
{
    /// <summary>It is mirrored back, so nothing passes.</summary>
    Reflect,

    /// <summary>It comes in at the opposite wall.</summary>
    Wrap,

    /// <summary>It stays on the wall for good.</summary>
    Stick,
}

/// <summary>
/// Random motion whose density obeys du/dt = div(D grad u - A u). A step adds (A + div D) dt + sqrt(2 dt) V xi to a cell's position, where V V^T = D
/// and xi is standard normal. A and D are formulas of coordinates, time, fields and the cell's own values, taken at the old position; fields are interpolated.
/// </summary>
public sealed record Migration
{
    /// <summary>A, in length per time: a component for each axis of the grid, or none.</summary>
    public IReadOnlyList<Expr> Drift { get; init; } = [];

    /// <summary>Further parts of A, each sensitivity * grad cue.</summary>
    public IReadOnlyList<(Expr Cue, Expr Sensitivity)> Taxis { get; init; } = [];

    /// <summary>D; none by default.</summary>
    public DiffusionTensor Diffusivity { get; init; } = new();

    /// <summary>Whether the drift includes div D, as it does by default. Without it, cells pile up where D is small, and their density obeys another equation.</summary>
    public bool Corrected { get; init; } = true;

    /// <summary>How readily each cell moves: a formula of its values that multiplies the time of its step. A cell with 0 stays where it is. It is 1 by default.</summary>
    public Expr Mobility { get; init; } = 1;

    /// <summary>What happens at the walls. A periodic axis always wraps, and a shape always reflects.</summary>
    public AtWalls AtWalls { get; init; }

    /// <summary>If set, migrations with the same name here give the same xi to the cells at the same place in their spans, so that two schemes can be compared path by path.</summary>
    public string? SharedNoise { get; init; }

    /// <summary>The motion that matches the diffusion, taxis and advection that a field has been given so far. Its walls must be all closed or all periodic.</summary>
    public static Migration Like(Field density)
    {
        int dimensions = density.Layout.Grid.Dimensions;
        var walls = density
            .Walls[..(2 * dimensions)]
            .ToArray()
            .Where((_, face) => !density.Layout.Grid[face / 2].IsPeriodic)
            .DefaultIfEmpty(Wall.NoFlux)
            .Distinct()
            .ToList();
        Expr Entry(int a, int b) => Transport.Diffusivity(density, a, b);
        return new Migration
        {
            Drift = density.Velocity[..dimensions],
            Taxis = [.. density.Cues.Select(taxis => (taxis.Cue, taxis.Sensitivity))],
            Diffusivity = new DiffusionTensor
            {
                XX = Entry(0, 0),
                YY = Entry(1, 1),
                ZZ = Entry(2, 2),
                XY = Entry(0, 1),
                XZ = Entry(0, 2),
                YZ = Entry(1, 2),
            },
            AtWalls =
                walls is [{ IsPeriodic: true }] ? AtWalls.Wrap
                : walls is [var wall] && wall == Wall.NoFlux ? AtWalls.Reflect
                : throw new InvalidOperationException(
                    $"Cells can move like '{density.Name}' only if its walls are all closed or all periodic."
                ),
        };
    }
}
