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
        model.Named(name, new Cells(model, name, radius, initially));

    /// <summary>Declares a population of sphere cells, each with a <typeparamref name="TState"/> that starts as its default value.</summary>
    /// <inheritdoc cref="Cells(Model, string, double, Placement?)" path="/param"/>
    public static Cells<TState> Cells<TState>(this Model model, string name, double radius, Placement? initially = null)
        where TState : unmanaged => model.Named(name, new Cells<TState>(model, name, radius, initially));

    /// <summary>Adds a system in which all these cells push and pull each other, and move at once with velocity = force / viscosity.</summary>
    public static ModelSystem Mechanics(this Model model, string name, PairForce force, params Cells[] populations) =>
        model.Rule(name, new Mechanics(model, name, force, [.. populations]).Move);

    /// <summary>Declares a vessel network. It is empty until <see cref="Agents.Vessels.Add"/> is called, usually in <see cref="Model.Initially"/>.</summary>
    public static Vessels Vessels(this Model model, string name) => model.Named(name, new Vessels(model, name));

    /// <summary>Declares a population whose members each hold one voxel of the grid, and have a <typeparamref name="TState"/>.</summary>
    public static LatticeAgents<TState> LatticeAgents<TState>(this Model model, string name)
        where TState : unmanaged => model.Named(name, new LatticeAgents<TState>(model, name));

    /// <summary>Declares vessels on the lattice: tips, and the endothelial cells that they lay down, each with a <typeparamref name="TState"/>.</summary>
    public static LatticeVessels<TState> LatticeVessels<TState>(this Model model, string name)
        where TState : unmanaged => model.Named(name, new LatticeVessels<TState>(model, name));

    /// <summary>Declares a reaction network that runs inside the agents that it is attached to, in the model's precision.</summary>
    public static Intracellular Intracellular(this Model model, string name, ReactionNetwork network) =>
        model.Named(name, new Intracellular(model, name, network));

    /// <summary>Declares a drug's schedule: it is given during each window [Start, End), in the scenario's unit of time.</summary>
    public static Dosing Dosing(
        this Model model,
        string name,
        params IEnumerable<(double Start, double End)> windows
    ) => model.Named(name, new Dosing(model, name, [.. windows]));
}
