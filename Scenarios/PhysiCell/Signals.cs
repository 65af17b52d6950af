using Angio.Agents;
using Angio.Fields;

namespace Angio.Scenarios;

/// <summary>What rules sense. Contacts and gradients are those of the last step of mechanics, so each cell remembers the ones that any rule uses.</summary>
internal sealed class Signals
{
    private readonly Field[] _fields;
    private readonly CellNumber[] _internalized;
    private readonly Behaviours _behaviours;
    private readonly ProjectBox _box;
    private readonly Signal[] _remembered;
    private readonly CellNumber[] _memories;

    public Signals(Project project, ProjectTissue tissue)
    {
        _fields = tissue.Fields;
        _internalized = tissue.Internalized;
        _behaviours = tissue.Behaviours;
        _box = project.Box;
        _remembered =
        [
            .. project
                .Rules.Select(rule => rule.Signal)
                .Where(signal => signal.IsContact || signal.Kind == SignalKind.Gradient)
                .Distinct(),
        ];
        _memories = [.. _remembered.Select(signal => tissue.Cells.Number(project.Vocabulary.NameOf(signal)))];
        RequireGradients(project);
        NoteQuirks(project);
    }

    /// <summary>The contacts that any rule uses.</summary>
    public IEnumerable<Signal> Contacts => _remembered.Where(signal => signal.IsContact);

    /// <summary>What a neighbour adds to a signal of contact: 1 or 0.</summary>
    public static int Counts(Signal signal, in PhysiCellState other) => IsContact(signal, other) ? 1 : 0;

    public CellNumber MemoryOf(Signal signal) => _memories[_remembered.IndexOf(signal)];

    public double Of(in Cell cell, in PhysiCellState state, Signal signal) =>
        signal.Kind switch
        {
            SignalKind.Substrate => cell.Sense(_fields[signal.Member]),
            SignalKind.Internalized => _internalized.Length == 0
                ? 0
                : cell[_internalized[signal.Member]] / state.Volume.Total,
            SignalKind.Gradient when cell.Time == 0 => FirstGradient(cell, _fields[signal.Member]),
            SignalKind.Custom => _behaviours.Of(cell, state, Behaviour.Custom, signal.Member),
            SignalKind.Pressure => state.Pressure,
            SignalKind.Volume => state.Volume.Total,
            SignalKind.Membrane => 0,
            SignalKind.Damage => state.Damage,
            SignalKind.DamageDelivered => state.DamageDelivered,
            SignalKind.Attacking => state.AttackTarget != default ? 1 : 0,
            SignalKind.TimeAttacked => state.TimeAttacked,
            SignalKind.Dead => state.IsDead ? 1 : 0,
            SignalKind.Apoptotic => state.Fate == Fate.Apoptotic ? 1 : 0,
            SignalKind.Necrotic => state.Fate == Fate.Necrotic ? 1 : 0,
            SignalKind.Time => cell.Time,
            _ => cell[MemoryOf(signal)],
        };

    /// <summary>Adds the systems that count contacts, and gives the rule that remembers them after the cells have moved; null if nothing is remembered.</summary>
    public CellRule<PhysiCellState>? CountContacts(
        Model model,
        Cells<PhysiCellState> cells,
        PairForces forces,
        ProjectClocks clocks
    )
    {
        var near = model.Neighbours(forces.Reach, cells);
        var counts = new CellValue?[_remembered.Length];
        foreach (var (memory, signal) in _remembered.Index().Where(each => each.Item.IsContact))
        {
            string name = $"contacts {memory + 1}";
            var counted = cells.Value((in state) => Counts(signal, state));
            counts[memory] = near.Sum(name, pair => Expr.If(forces.AreNeighbours(pair), pair.Other(counted), 0));
            model.Find<ModelSystem>(name).When(() => clocks.ComesBeforePhenotype(model.Step));
        }

        return _remembered.Length == 0 ? null : Remembering(counts);
    }

    private static bool IsContact(Signal signal, in PhysiCellState other) =>
        signal.Kind switch
        {
            SignalKind.ContactWithType => other.Type == signal.Member,
            SignalKind.ContactWithLive => !other.IsDead,
            SignalKind.ContactWithDead => other.IsDead,
            SignalKind.ContactWithApoptotic => other.Fate == Fate.Apoptotic,
            SignalKind.ContactWithNecrotic => other.Fate == Fate.Necrotic,
            _ => false,
        };

    private static void RequireGradients(Project project)
    {
        bool areRead =
            project.Rules.Any(rule => rule.Signal.Kind == SignalKind.Gradient)
            || project.Definitions.Any(type => type.IsMotile && type.Steering != Steering.None);
        if (areRead && !project.Substrates.FindsGradients)
        {
            throw project
                .Document.Root["microenvironment_setup"]["options"]["calculate_gradients"]
                .Error(
                    "chemotaxis or a rule reads gradients, which PhysiCell would freeze at their first use. Set it to true"
                );
        }
    }

    private static void NoteQuirks(Project project)
    {
        foreach (var rule in project.Rules)
        {
            if (rule.Signal.Kind >= SignalKind.ContactWithApoptotic)
            {
                project.Document.Note(
                    $"{rule.Rule.Source}: in PhysiCell 1.14.2 '{rule.Rule.Signal}' is always 0. Angio counts those contacts."
                );
            }
            else if (rule.Signal.Kind == SignalKind.Internalized && !project.Substrates.TracksInternalized)
            {
                project.Document.Note(
                    $"{rule.Rule.Source}: '{rule.Rule.Signal}' is always 0, since the XML does not track internalized substrates."
                );
            }
        }
    }

    private CellRule<PhysiCellState> Remembering(CellValue?[] counts) =>
        (ref cell, ref state) =>
        {
            for (int memory = 0; memory < counts.Length; memory++)
            {
                if (counts[memory] is not { } count)
                {
                    cell[_memories[memory]] = Slope.Of(cell.Gradient(_fields[_remembered[memory].Member])).Length;
                }
                else if (state.IsMovable)
                {
                    cell[_memories[memory]] = cell.Sense(count);
                }
            }
        };

    /// <summary>Before any mechanics, PhysiCell leaves a gradient at 0 along an axis in that axis's outermost voxels.</summary>
    private double FirstGradient(in Cell cell, Field field)
    {
        var gradient = cell.Gradient(field);
        for (int axis = 0; axis < _box.Dimensions; axis++)
        {
            double place = (cell.Position[axis] - _box.Axes[axis].Min) / _box.Axes[axis].Spacing;
            gradient[axis] = place < 1 || place >= _box.Axes[axis].Voxels - 1 ? 0 : gradient[axis];
        }

        return Slope.Of(gradient).Length;
    }
}
