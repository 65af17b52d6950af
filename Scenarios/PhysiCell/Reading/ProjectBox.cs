using System.Numerics;

namespace Angio.Scenarios;

/// <summary>A project's domain. Its voxels count from the lower walls, so the last may reach beyond the upper ones.</summary>
internal sealed class ProjectBox
{
    /// <summary>PhysiCell looks for pairs only in the same or adjacent bins of this width, in um.</summary>
    public const float BinWidth = 30;

    private const double MostVoxelsASide = 1 << 24;

    private readonly Vector3 _lastBin;

    public ProjectBox(SettingsNode domain)
    {
        IsFlat = domain["use_2D"].IsTrue;
        var axes = new Axis[3];
        var high = Vector3.Zero;
        foreach (var (axis, name) in "xyz".Index())
        {
            double spacing = domain[$"d{name}"].Positive(initial: true) ?? throw domain[$"d{name}"].Missing();
            double min = domain[$"{name}_min"].Signed(initial: true) ?? 0;
            double max = domain[$"{name}_max"].Signed(initial: true) ?? 0;
            (min, max) = IsFlat && axis == 2 ? (-spacing / 2, spacing / 2) : (min, max);
            double voxels = Math.Ceiling((max - min) / spacing);
            axes[axis] = voxels is >= 1 and <= MostVoxelsASide
                ? new Axis(min, min + voxels * spacing, (int)voxels)
                : throw domain[$"{name}_max"].Error($"it must be above {name}_min, by at most 16 million voxels");
            high[axis] = (float)max;
        }

        Axes = axes;
        Low = new Vector3((float)axes[0].Min, (float)axes[1].Min, (float)axes[2].Min);
        High = high;
        _lastBin = Vector3.Round((High - Low) / BinWidth, MidpointRounding.ToPositiveInfinity) - Vector3.One;
    }

    public bool IsFlat { get; }

    public int Dimensions => IsFlat ? 2 : 3;

    public Axis[] Axes { get; }

    public Vector3 Low { get; }

    public Vector3 High { get; }

    public Grid Grid => IsFlat ? new Grid(Axes[0], Axes[1]) { Thickness = Axes[2].Spacing } : new Grid(Axes);

    public bool Contains(Vector3 point) =>
        Vector3.GreaterThanOrEqualAll(point, Low) && Vector3.LessThanOrEqualAll(point, High);

    public Vector3 BinOf(Vector3 point) => Vector3.MinNative(Vector3.Truncate((point - Low) / BinWidth), _lastBin);

    public bool AreInAdjacentBins(Vector3 one, Vector3 other) =>
        Vector3.LessThanOrEqualAll(Vector3.Abs(BinOf(one) - BinOf(other)), Vector3.One);

    /// <summary>The nearest point at which a body can be.</summary>
    public Vector3 Nearest(Vector3 point) => Vector3.Clamp(IsFlat ? point with { Z = 0 } : point, Low, High);
}
