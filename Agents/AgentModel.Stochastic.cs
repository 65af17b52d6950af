using Angio.Fields;

namespace Angio.Agents;

public static partial class AgentModel
{
    /// <summary>Declares a cellular Potts lattice, all medium at first, whose cells each have a <typeparamref name="TState"/>.</summary>
    /// <param name="model">The model.</param>
    /// <param name="name">The name that snapshots and errors use.</param>
    /// <param name="periodic">Whether cells pass through each wall to the opposite one. Otherwise a wall has no contact energy.</param>
    public static PottsLattice<TState> PottsLattice<TState>(this Model model, string name, bool periodic = false)
        where TState : unmanaged => model.Declare(name, full => new PottsLattice<TState>(model, full, periodic));

    /// <summary>Declares a population of vessel tips with inertia, empty at first.</summary>
    /// <param name="model">The model.</param>
    /// <param name="name">The name that snapshots and errors use.</param>
    /// <param name="limit">With more active tips than this, the run ends with the outcome tip_limit.</param>
    /// <param name="advice">What to tell the user then, such as the parameter that raises the limit.</param>
    public static LangevinTips LangevinTips(
        this Model model,
        string name,
        int limit = 1_000_000,
        string advice = "Raise the limit, or lower the branching rate."
    ) => model.Declare(name, full => new LangevinTips(model, full, limit, advice));

    /// <summary>Declares vessel tips that jump between voxels, and their trail, empty at first.</summary>
    public static WalkingTips WalkingTips(this Model model, string name) =>
        model.Declare(name, full => new WalkingTips(model, full));

    /// <summary>Adds a system that turns a field's transport terms into the jump rates of a walker, at this point of the step.</summary>
    public static DensityWalk DensityWalk(this Model model, string name, Field density) =>
        new(model, model.Qualified(name), FieldSet.Of(model).Own(density));

    /// <summary>Adds a system in which every cell takes one random step, independently of the others.</summary>
    public static ModelSystem Migrate(this Cells cells, string name, Migration motion) =>
        cells.Model.Rule(name, new MigrationPass(cells, name, motion).Run);

    /// <summary>Adds a system that records the path of every cell, as lines in the snapshots. A path is kept from the system's first run on.</summary>
    public static ModelSystem Trace(this Cells cells, string name)
    {
        var trails = new Trails(cells.Model, cells.Model.Qualified(name));
        cells.With<Traced>();
        return cells.Model.Rule(name, tick =>
        {
            var traced = cells.Table.ColumnOf<Traced>().Span<Traced>();
            for (int row = 0; row < traced.Length; row++)
            {
                if (traced[row].IsTraced)
                {
                    trails.Add(traced[row].Last, cells.BodyRows[row].Position, tick.Time);
                }

                traced[row] = new Traced(cells.BodyRows[row].Position, true);
            }
        });
    }

    /// <summary>Declares a table of random events that change counts in the grid's voxels, empty at first.</summary>
    public static LatticeEvents LatticeEvents(this Model model, string name) =>
        model.Declare(name, full => new LatticeEvents(model, full));

    /// <summary>Declares a set of ordinary differential equations, and adds the system that advances them, at this point of the step.</summary>
    /// <param name="model">The model.</param>
    /// <param name="name">The system's name.</param>
    /// <param name="longestStep">The longest sub-step, in the scenario's unit of time; by default, the clock's step.</param>
    public static Odes Odes(this Model model, string name, double longestStep = double.PositiveInfinity) =>
        model.Declare(name, full => new Odes(model, full, longestStep));

    /// <summary>Declares a drug in plasma, and adds the system that advances it. Declare it before the systems that the drug acts on.</summary>
    /// <param name="model">The model.</param>
    /// <param name="name">The drug's name.</param>
    /// <param name="volume">The volume of the compartment.</param>
    /// <param name="clearance">The volume cleared per time.</param>
    public static Plasma Plasma(this Model model, string name, double volume, double clearance) =>
        model.Declare(name, full => new Plasma(model, full, volume, clearance));
}
