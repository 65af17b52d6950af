namespace Angio.Fields;

/// <summary>
/// One backward Euler step of diffusion and decay along one axis, factorised once for all lines (the Thomas algorithm):
/// going up, u[i] = (u[i] + Coupling u[i - 1]) pivot[i]; going down, u[i] += Coupling pivot[i] u[i + 1]; the walls' offsets stand in for
/// u[-1] and u[n]. A periodic line is solved as a closed one and corrected by u[i] -= wrap[i] (u[0] - u[n - 1]) (Sherman and Morrison).
/// </summary>
internal sealed unsafe class Tridiagonal
{
    public Tridiagonal(Field field, int axis, double dt)
    {
        var layout = field.Layout;
        var (low, high) = (field.Walls[2 * axis], field.Walls[2 * axis + 1]);
        int n = layout.Count(axis);
        double r = field.Diffusivity * dt / Math.Pow(layout.Grid[axis].Spacing, 2);
        double kept = 1 + field.DecayRate * dt / layout.Grid.Dimensions;
        (Axis, Coupling, LowOffset, HighOffset, IsPeriodic) = (axis, r, low.Offset, high.Offset, low.IsPeriodic);

        double[] pivot = new double[n], wrap = new double[n];
        for (int i = 0; i < n; i++)
        {
            pivot[i] = 1 / (kept + r * (2 - (i == 0 ? low.Scale : r * pivot[i - 1]) - (i == n - 1 ? high.Scale : 0)));
            wrap[i] = ((i == 0 ? 1 : r * wrap[i - 1]) - (i == n - 1 ? 1 : 0)) * pivot[i];
        }

        for (int i = n - 2; i >= 0; i--)
        {
            wrap[i] += r * pivot[i] * wrap[i + 1];
        }

        double scale = r / (1 + r * (wrap[0] - wrap[^1]));
        Factors = field.Backend.Allocate(2L * n * layout.ItemSize, "a tridiagonal solver");
        byte* factors = Factors.ForWriting();
        foreach (var (index, factor) in pivot.Concat(wrap.Select(w => w * scale)).Index())
        {
            layout.Put(factors, index, factor);
        }
    }

    public int Axis { get; }

    public double Coupling { get; }

    public double LowOffset { get; }

    public double HighOffset { get; }

    public bool IsPeriodic { get; }

    /// <summary>The n pivots, then the n wrap factors.</summary>
    public DeviceArray Factors { get; }
}

/// <summary>
/// The lines along y or z, cut into bundles of neighbouring lines that a CPU sweeps side by side, a vector at a time.
/// A bundle is small enough to be in cache still when the sweep comes back down.
/// </summary>
/// <param name="Vectors">The vectors side by side in one sheet of lines.</param>
/// <param name="Sheets">The number of sheets, which lie a plane apart.</param>
internal readonly record struct Bundles(int Vectors, int Sheets)
{
    public const int Width = 32;

    public int PerSheet => (Vectors + Width - 1) / Width;

    public int Count => PerSheet * Sheets;

    // Along z a whole plane, padding and all, is one contiguous sheet.
    public static Bundles Along(int axis, FieldLayout layout) => axis == 1
        ? new Bundles((layout.Nx + layout.Lanes - 1) / layout.Lanes, layout.Nz)
        : new Bundles(layout.Ny * layout.StrideY / layout.Lanes, 1);
}
