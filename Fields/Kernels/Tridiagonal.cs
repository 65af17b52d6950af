namespace Angio.Fields;

/// <summary>
/// One backward Euler step of diffusion and decay along one axis, factorised once for all lines (the Thomas algorithm):
/// going up, u[i] = (u[i] + Coupling u[i - 1]) pivot[i]; going down, u[i] += Coupling pivot[i] u[i + 1]; the walls' offsets stand in for
/// u[-1] and u[n]. A periodic line is solved as a closed one and corrected by u[i] -= wrap[i] (u[0] - u[n - 1]) (Sherman and Morrison).
/// </summary>
internal sealed unsafe class Tridiagonal
{
    private readonly Field _field;
    private readonly TridiagonalMatrix _matrix;
    private readonly double[] _wrap;
    private (double Spread, double Loss) _factorised = (double.NaN, double.NaN);

    public Tridiagonal(Field field, int axis)
    {
        var (low, high) = (field.Walls[2 * axis], field.Walls[2 * axis + 1]);
        if (low.Inset + high.Inset > 0 || !low.IsInGhosts || !high.IsInGhosts)
        {
            throw new InvalidOperationException(
                $"'{field.Name}' has a wall that an implicit sweep cannot take. Use the RungeKutta stepper."
            );
        }

        int n = field.Layout.Count(axis);
        (_field, _matrix, _wrap) = (field, new TridiagonalMatrix(n), new double[n]);
        (Axis, LowOffset, HighOffset, IsPeriodic) = (axis, low.Offset, high.Offset, low.IsPeriodic);
        Factors = field.Backend.Allocate(2L * n * field.Layout.ItemSize, "a tridiagonal solver");
    }

    public int Axis { get; }

    public double Coupling { get; private set; }

    public double LowOffset { get; }

    public double HighOffset { get; }

    public bool IsPeriodic { get; }

    /// <summary>The n pivots, then the n wrap factors.</summary>
    public DeviceArray Factors { get; }

    /// <summary>Replaces the field u with the w for which (1 + loss) w - spread w'' = u.</summary>
    public void Solve(double spread, double loss)
    {
        if (_factorised != (spread, loss))
        {
            _factorised = (spread, loss);
            Factorise(Coupling = spread / Math.Pow(_field.Layout.Grid[Axis].Spacing, 2), 1 + loss);
        }

        _field.Backend.Sweep(_field, this);
    }

    private void Factorise(double r, double kept)
    {
        int n = _wrap.Length;
        for (int i = 0; i < n; i++)
        {
            _matrix.SetRow(
                i,
                -r,
                kept
                    + r
                        * (
                            2
                            - (i == 0 ? _field.Walls[2 * Axis].Scale : 0)
                            - (i == n - 1 ? _field.Walls[2 * Axis + 1].Scale : 0)
                        ),
                -r
            );
            _wrap[i] = (i == 0 ? 1 : 0) - (i == n - 1 ? 1 : 0);
        }

        _matrix.Solve(_wrap);
        double scale = r / (1 + r * (_wrap[0] - _wrap[^1]));
        byte* factors = Factors.ForWriting();
        for (int i = 0; i < n; i++)
        {
            _field.Layout.Put(factors, i, _matrix.Pivot(i));
            _field.Layout.Put(factors, n + i, _wrap[i] * scale);
        }
    }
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
    public static Bundles Along(int axis, FieldLayout layout) =>
        axis == 1
            ? new Bundles((layout.Nx + layout.Lanes - 1) / layout.Lanes, layout.Nz)
            : new Bundles(layout.Ny * layout.StrideY / layout.Lanes, 1);
}
