using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>
/// The pathway from reactive oxygen to cell death: Tables 4-7 of Hendrata and Sudiono. A name ending in "a" is an activated form,
/// and A_B is a complex.
/// </summary>
internal sealed class Apoptosis
{
    private const double LongestStep = 0.05;

    // The species that are present, at a random level, when a cell is triggered.
    private const string Present = "NF FL C8 C3 Bid Bax Bcl CytM C9";
    private const string Absent =
        "ROS NFa NFa_FL FLa FLa_C8 C8a C8a_Bid C8a_C3 tBid tBid_Bax BaxBak ROS_Bcl Bcl_Bax Cyt Cyt_C9 C9a C9a_C3 C3a Apop";

    // Reactions 11 to 31.
    private static readonly (string Reactants, string Products, double Forward, double Backward)[] Reactions =
    [
        ("ROS NF", "NFa", 0.5, 0),
        ("NFa FL", "NFa_FL", 1, 1),
        ("NFa_FL", "FLa", 1, 0),
        ("FLa C8", "FLa_C8", 1, 1),
        ("FLa_C8", "C8a", 1, 0),
        ("C8a Bid", "C8a_Bid", 1, 1),
        ("C8a_Bid", "tBid", 1, 0),
        ("C8a C3", "C8a_C3", 1, 1),
        ("C8a_C3", "C8a C3a", 1, 0),
        ("C8a C3a", "Apop", 1, 0),
        ("ROS Bax", "BaxBak", 0.5, 0),
        ("tBid Bax", "tBid_Bax", 1, 1),
        ("tBid_Bax", "BaxBak", 1, 0),
        ("ROS Bcl", "ROS_Bcl", 1, 1),
        ("Bcl Bax", "Bcl_Bax", 1, 1),
        ("BaxBak CytM", "BaxBak Cyt", 10, 0),
        ("Cyt C9", "Cyt_C9", 1, 1),
        ("Cyt_C9", "C9a", 1, 0),
        ("C9a C3", "C9a_C3", 10, 0.5),
        ("C9a_C3", "C9a C3a", 0.1, 0),
        ("C9a C3a", "Apop", 1, 0),
    ];

    private readonly Dictionary<string, Species> _species;

    public Apoptosis(Model model)
    {
        var network = new ReactionNetwork();
        _species = Present
            .Split(' ')
            .Select(name => network.Species(name, 0, upTo: 1))
            .Concat(Absent.Split(' ').Select(name => network.Species(name)))
            .ToDictionary(s => s.Name);
        foreach (var (reactants, products, forward, backward) in Reactions)
        {
            network.MassAction(Named(reactants), Named(products), forward, backward);
        }

        Pathway = model.Intracellular("apoptosis", network);
    }

    public Intracellular Pathway { get; }

    public Species[] RandomAtFirst => Named(Present);

    public Species this[string name] => _species[name];

    public Species[] Named(string names) =>
        [.. names.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(name => _species[name])];

    /// <summary>Adds the systems that stress each triggered cell, integrate its pathway and report its death.</summary>
    /// <param name="mostRosPerStep">Each step adds a uniformly random amount of reactive oxygen, up to what this gives for the step's length.</param>
    /// <param name="timeScale">The pathway's time that passes in one unit of the model's.</param>
    /// <param name="threshold">The level of the last species at which a cell dies.</param>
    /// <param name="dies">Told each cell that dies.</param>
    public void Run(Func<double, double> mostRosPerStep, double timeScale, double threshold, Action<Entity> dies)
    {
        var ros = this["ROS"];
        Pathway.Rule("oxidative stress", (ref network) =>
            network[ros] += network.Random.Uniform(0, mostRosPerStep(network.Dt))
        );
        Pathway.Stepping = Stepping.Uncontrolled;
        Pathway.Integrate("apoptosis", LongestStep, timeScale);
        Pathway.WhenAbove("endothelial death", this["Apop"], threshold, dies);
    }
}
