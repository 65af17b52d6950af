namespace Angio.Agents;

/// <summary>How near two cells must be to be neighbours. The distance is that between their centres, through any periodic wall.</summary>
public sealed class Reach
{
    internal Reach(double distance, double contacts)
    {
        Distance = distance;
        Contacts = contacts;
    }

    /// <summary>They touch or overlap.</summary>
    public static Reach Contact { get; } = new(0, 1);

    internal double Distance { get; }

    internal double Contacts { get; }

    /// <summary>They are no farther apart than this many times the sum of their radii. PhysiCell's neighbours are those within 1.25.</summary>
    public static Reach TimesContact(double factor) => new(0, Require.Positive(factor));

    /// <summary>They are no farther apart than this, in the scenario's unit of length.</summary>
    public static Reach Within(double distance) => new(Require.Positive(distance), 0);

    /// <summary>The farthest that it reaches, among cells up to this radius.</summary>
    internal double Range(double largestRadius) => Distance + Contacts * 2 * largestRadius;

    internal Expr Of(CellPair pair) => Distance + Contacts * pair.Contact;
}
