namespace Angio.Hosting;

/// <summary>Hands out a scene's colours, so that the kinds that are shown together differ.</summary>
internal sealed class LayerColours
{
    private int _cells;
    private int _vessels;

    public static string OfLines(string name) =>
        name.EndsWith(" outlines", StringComparison.Ordinal) ? Palette.Dead : Palette.Vessels[1];

    public string Next(bool network, string label = "") =>
        label is "dead" or "dying" or "necrotic" or "apoptotic" ? Palette.Dead
        : network ? Palette.Vessels[_vessels++ % Palette.Vessels.Length]
        : Palette.Cells[_cells++ % Palette.Cells.Length];
}
