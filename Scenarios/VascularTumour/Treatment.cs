namespace Angio.Scenarios;

/// <summary>A schedule of one-day doses, counted from the treatment day.</summary>
public enum TreatmentGroup
{
    /// <summary>No drug.</summary>
    None,

    /// <summary>Doxorubicin on day 0.</summary>
    Dox,

    /// <summary>Trastuzumab on days 0 and 2.</summary>
    Tra,

    /// <summary>Doxorubicin on day 0, trastuzumab on days 2 and 4.</summary>
    DoxTra,

    /// <summary>Trastuzumab on days 0 and 2, doxorubicin on day 4.</summary>
    TraDox,

    /// <summary>Both drugs on days 0 and 4.</summary>
    Both,

    /// <summary>Trastuzumab on days 0 and 1, doxorubicin on days 4 and 5, as in the paper's Fig. 8.</summary>
    Showcase,
}

internal static class Treatment
{
    public const double Day = 1440;

    public static (IEnumerable<(double, double)> Tra, IEnumerable<(double, double)> Dox) Windows(
        VascularTumourSettings settings
    )
    {
        (int[] Tra, int[] Dox) days = settings.Group switch
        {
            TreatmentGroup.Dox => ([], [0]),
            TreatmentGroup.Tra => ([0, 2], []),
            TreatmentGroup.DoxTra => ([2, 4], [0]),
            TreatmentGroup.TraDox => ([0, 2], [4]),
            TreatmentGroup.Both => ([0, 4], [0, 4]),
            TreatmentGroup.Showcase => ([0, 1], [4, 5]),
            _ => ([], []),
        };
        (double, double) Window(int day) =>
            ((settings.TreatmentDay + day) * Day, (settings.TreatmentDay + day + 1) * Day);
        return (days.Tra.Select(Window), days.Dox.Select(Window));
    }
}
