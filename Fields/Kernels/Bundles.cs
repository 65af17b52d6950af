namespace Angio.Fields;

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
