using System.Numerics;
using Angio.Fields;

namespace Angio.Agents;

/// <summary>A population of sphere cells: entities that all have a <see cref="Body"/> and the same other components.</summary>
public class Cells
{
    private readonly Column _bodies;

    internal Cells(Model model, string name, double radius, Placement? initially)
    {
        model.RequireComposing();
        ArgumentException.ThrowIfNullOrEmpty(name);
        (Model, Name, Radius) = (model, name, (float)Require.Positive(radius));
        Table = model.World.AddTable(name, ComponentLayout.Of<Body>());
        (_bodies, Tally) = (Table.ColumnOf<Body>(), model.State<Turnover>($"{name} tally"));
        model.SnapshotParts.Add(
            new SnapshotPart(name, () =>
                VtkFile.Vertices(
                    VtkArray.Of("position", Count, row => BodyRows[row].Position),
                    VtkArray.OfTable(Table, "Body.position_x", "Body.position_y", "Body.position_z")
                )
            )
        );
        model.Schedule.Guards.Add(RequireSoundBodies);
        if (initially is not null)
        {
            model.Initially(() => Add(initially));
        }
    }

    /// <summary>The name that snapshots and errors use.</summary>
    public string Name { get; }

    /// <summary>The number of cells.</summary>
    public int Count => Table.Count;

    /// <summary>The divisions so far.</summary>
    public long Divisions => Tally.Value.Divisions;

    /// <summary>The cells that rules have removed so far.</summary>
    public long Removals => Tally.Value.Removals;

    /// <summary>The cells' identities. Their order changes from step to step, alike in every span; none is good after the next step.</summary>
    public ReadOnlySpan<Entity> Entities => Table.Entities;

    /// <summary>The cells' positions and sizes, in the order of <see cref="Entities"/>.</summary>
    /// <remarks>A rule that runs on all threads sees them as they were before it began, and may not change them here.</remarks>
    public Span<Body> Bodies => _bodies.Lend<Body>();

    /// <summary>The same for the engine, which needs no guard.</summary>
    internal Span<Body> BodyRows => _bodies.Span<Body>();

    internal Model Model { get; }

    internal Table Table { get; }

    internal float Radius { get; }

    internal Saved<Turnover> Tally { get; }

    internal List<CellSearch> Searches { get; } = [];

    /// <summary>Gives every cell one more component, which starts as its default value and is inherited by daughters.</summary>
    public void With<T>()
        where T : unmanaged
    {
        Model.RequireComposing();
        Table.AddColumn(ComponentLayout.Of<T>());
    }

    /// <summary>Adds cells, with their components at default values, to the end of the spans.</summary>
    public void Add(Placement placement)
    {
        foreach (var body in placement.BodiesFor(this))
        {
            if (!Model.Grid.Contains(body.Position))
            {
                throw new InputException(
                    $"A cell of '{Name}' would be placed at {Describe(body.Position)}, outside the space {Model.Grid}. Enlarge the space or place fewer cells."
                );
            }

            int row = Table.Create();
            BodyRows[row] = body;
        }
    }

    /// <summary>Makes a search for the cells within a distance of a point, which rules may use on any thread.</summary>
    public CellSearch Search(double distance)
    {
        Model.RequireComposing();
        Searches.Add(new CellSearch(this, Require.Positive(distance)));
        return Searches[^1];
    }

    /// <summary>The number of cells per volume in each voxel, for use in a field's equation. It is counted afresh whenever it is needed.</summary>
    public Expr Density() => CellDeposit.Of(this, default(CellDeposit.One));

    /// <summary>The volume of the cells whose centres are in each voxel, over the voxel's volume, for use in a field's equation.</summary>
    public Expr VolumeFraction() => CellDeposit.Of(this, default(CellDeposit.Volume));

    /// <summary>
    /// Adds a system that sums the pair forces on each cell into its <see cref="NetForce"/>, and moves nothing: for a rule that decides
    /// for itself how cells move. The force's viscosity and limits play no part.
    /// </summary>
    public ModelSystem SumForces(string name, PairForce force)
    {
        if (Table.Find(ComponentLayout.Of<NetForce>()) is null)
        {
            With<NetForce>();
        }

        return Model.Rule(
            name,
            new Mechanics(Model, name, force with { Stepping = Stepping.Uncontrolled }, [this]).Sum
        );
    }

    internal static string Describe(Vector3 point) => FormattableString.Invariant($"({point.X}, {point.Y}, {point.Z})");

    private void RequireSoundBodies()
    {
        if (!_bodies.WasLent)
        {
            return;
        }

        _bodies.WasLent = false;
        Model.Workers.ForBlocks(Count, block =>
        {
            var bodies = BodyRows;
            for (int row = block.Start; row < block.End; row++)
            {
                var (position, radius) = bodies[row];
                if (position - position != Vector3.Zero || radius is not (> 0 and < float.PositiveInfinity))
                {
                    throw new SimulationException(
                        FormattableString.Invariant(
                            $"Agent {Entities[row].Id} of '{Name}' was given the position {Describe(position)} and the radius {radius}. Both must be finite, and a radius positive."
                        )
                    );
                }
            }
        });
    }

    internal record struct Turnover(long Divisions, long Removals);
}

/// <summary>A population of sphere cells that each have a <typeparamref name="TState"/>.</summary>
public sealed class Cells<TState> : Cells
    where TState : unmanaged
{
    private readonly Column _states;

    internal Cells(Model model, string name, double radius, Placement? initially)
        : base(model, name, radius, initially) => _states = Table.AddColumn(ComponentLayout.Of<TState>());

    /// <summary>The cells' states, in the order of <see cref="Cells.Entities"/>.</summary>
    /// <remarks>A rule that runs on all threads sees them as they were before it began, and may not change them here.</remarks>
    public Span<TState> States => _states.Lend<TState>();

    /// <summary>
    /// Adds a system that applies a rule to every cell, on all threads. The rule may change only its own cell, and sees all others as they were before it began.
    /// Divisions and removals take effect when all cells have had their turn.
    /// </summary>
    public ModelSystem Rule(string name, CellRule<TState> rule) =>
        Rule(name, new LambdaRule(Model.Captured.Watch(rule)));

    /// <summary>The same for a rule written as a struct, which the compiler inlines.</summary>
    public ModelSystem Rule<TRule>(string name, TRule rule)
        where TRule : struct, ICellRule<TState> => Model.Rule(name, new CellPass<TState, TRule>(this, name, rule).Run);

    /// <summary>The number of cells whose state passes the test.</summary>
    public int CountWhere(Func<TState, bool> test) => _states.CountWhere(Model.Workers, test);

    /// <summary>The number of cells per volume in each voxel, of those whose state passes the test.</summary>
    /// <param name="when">Which cells count.</param>
    /// <param name="spread">Above 0, each is spread over nearby voxels as exp(-r^2 / spread^2), cut off at three times the spread, and still counts as exactly one.</param>
    public Expr Density(Func<TState, bool> when, double spread = 0) => Density(when, spread, Spreading.Conserved);

    /// <summary>The same, with a choice of how the Gaussian is put on the grid.</summary>
    public Expr Density(Func<TState, bool> when, double spread, Spreading spreading) =>
        spread == 0
            ? CellDeposit.Of(this, new CellDeposit.Where<TState>(_states, when))
            : GaussianDeposit.Of(Model, Table, spread, spreading, row =>
                when(States[row]) ? BodyRows[row].Position : null
            );

    /// <summary>
    /// Adds a system in which cells divide only where there is room. They try one at a time, in random order; the mother stays where she is,
    /// and the daughter, of the same size, takes the first free place. A cell that finds none is left as it is.
    /// </summary>
    public ModelSystem DivideIntoSpace(string name, SpacedDivision<TState> rule) =>
        Model.Rule(name, new SpacedDivisionPass<TState>(this, rule, name).Run);

    /// <summary>Makes cells take up a field: it changes by -rate * density * field.</summary>
    /// <param name="field">What they take up.</param>
    /// <param name="rate">The volume that one cell clears, per time.</param>
    /// <param name="when">Which cells do; all by default.</param>
    public Cells<TState> Consuming(Field field, double rate, Func<TState, bool>? when = null) =>
        Exchanging(field, -Require.NotNegative(rate) * field, when);

    /// <summary>Makes cells release a field: it changes by rate * density * (saturation - field).</summary>
    /// <param name="field">What they release.</param>
    /// <param name="rate">The volume that one cell saturates, per time.</param>
    /// <param name="when">Which cells do; all by default.</param>
    /// <param name="saturation">The value that the field approaches.</param>
    public Cells<TState> Secreting(Field field, double rate, Func<TState, bool>? when = null, double saturation = 1) =>
        Exchanging(field, Require.NotNegative(rate) * (Require.Finite(saturation) - field), when);

    private Cells<TState> Exchanging(Field field, Expr perCell, Func<TState, bool>? when)
    {
        field.Reacting(perCell * (when is null ? Density() : Density(when)));
        return this;
    }

    private readonly struct LambdaRule(CellRule<TState> rule) : ICellRule<TState>
    {
        public void Apply(ref Cell cell, ref TState state) => rule(ref cell, ref state);
    }
}
