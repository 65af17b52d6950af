namespace Angio.Agents;

/// <summary>Adds cells, vessels, lattices, whole-model equations and drugs to a model.</summary>
public static partial class AgentModel
{
    /// <summary>Declares a population of sphere cells that have no state of their own.</summary>
    /// <param name="model">The model.</param>
    /// <param name="name">The name that snapshots and errors use.</param>
    /// <param name="radius">The radius of a cell when it is placed.</param>
    /// <param name="initially">Where cells are at the start; nowhere by default.</param>
    public static Cells Cells(this Model model, string name, double radius, Placement? initially = null) =>
        model.Declare(name, full => new Cells(model, full, radius, initially));

    /// <summary>Declares a population of sphere cells, each with a <typeparamref name="TState"/> that starts as its default value.</summary>
    /// <inheritdoc cref="Cells(Model, string, double, Placement?)" path="/param"/>
    public static Cells<TState> Cells<TState>(this Model model, string name, double radius, Placement? initially = null)
        where TState : unmanaged => model.Declare(name, full => new Cells<TState>(model, full, radius, initially));

    /// <summary>Adds a system in which all these cells push and pull each other, and move at once with velocity = force / viscosity.</summary>
    public static ModelSystem Mechanics(this Model model, string name, PairForce force, params Cells[] populations) =>
        new Mechanics(model, name, force, populations).AddSystem();

    /// <summary>Declares who is whose neighbour among these cells, for rules to go through and for sums.</summary>
    public static Neighbours Neighbours(this Model model, Reach reach, params Cells[] populations) =>
        new(model, reach, JoinedCells.Checked(model, populations, "A neighbourhood"));

    /// <summary>
    /// The same for the cells of a system of <see cref="Mechanics"/>, within the reach of its force. Their sums cost little, as they are taken
    /// with the forces: for the positions at the start of its last sub-step.
    /// </summary>
    public static Neighbours NeighboursIn(this Model model, string mechanics) =>
        Agents.Mechanics.Named(model, mechanics).Neighbours();

    /// <summary>Reads rules that read as sentences. Checkpoints keep them, and <c>angio describe</c> prints them.</summary>
    /// <param name="model">The model.</param>
    /// <param name="path">A file in any version of PhysiCell's grammar.</param>
    /// <param name="changes">If given, the n-th rule's numbers can be set as rules.n.saturation, rules.n.half_max and rules.n.power.</param>
    public static BehaviourRules Rules(this Model model, string path, FileParameters? changes = null) =>
        new(model, model.ParseRules(model.ReadText(path), path, changes, "rules"));

    /// <summary>The rules in a text, for a scenario that applies each <see cref="Response"/> itself.</summary>
    /// <param name="model">The model.</param>
    /// <param name="text">The rules.</param>
    /// <param name="source">What errors call the text.</param>
    /// <param name="changes">Any changes to their numbers.</param>
    /// <param name="prefix">What the names of those numbers begin with.</param>
    public static IReadOnlyList<BehaviourRule> ParseRules(
        this Model model,
        string text,
        string source,
        FileParameters? changes,
        string prefix
    ) => new RulesFile(model, source, changes, prefix).Parse(text);

    /// <summary>Declares a vessel network. It is empty until <see cref="Agents.Vessels.Add"/> is called, usually in <see cref="Model.Initially"/>.</summary>
    public static Vessels Vessels(this Model model, string name) =>
        model.Declare(name, full => new Vessels(model, full));

    /// <summary>Declares a population whose members each hold one voxel of the grid, and have a <typeparamref name="TState"/>.</summary>
    public static LatticeAgents<TState> LatticeAgents<TState>(this Model model, string name)
        where TState : unmanaged => model.Declare(name, full => new LatticeAgents<TState>(model, full));

    /// <summary>Declares vessels on the lattice: tips, and the endothelial cells that they lay down, each with a <typeparamref name="TState"/>.</summary>
    public static LatticeVessels<TState> LatticeVessels<TState>(this Model model, string name)
        where TState : unmanaged => model.Declare(name, full => new LatticeVessels<TState>(model, full));

    /// <summary>Declares a reaction network that runs inside the agents that it is attached to, in the model's precision.</summary>
    public static Intracellular Intracellular(this Model model, string name, ReactionNetwork network) =>
        model.Declare(name, full => new Intracellular(model, full, network));

    /// <summary>Declares a drug's schedule: it is given during each window [Start, End), in the scenario's unit of time.</summary>
    public static Dosing Dosing(
        this Model model,
        string name,
        params IEnumerable<(double Start, double End)> windows
    ) => model.Declare(name, full => new Dosing(model, full, [.. windows]));
}
