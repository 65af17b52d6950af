using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>One update of a cell's phenotype, in PhysiCell's order. Every chance is its rate times the step.</summary>
internal sealed class PhenotypeUpdate
{
    private const double SlowestDamage = 1e-8;
    private readonly Model _model;
    private readonly EarlierNeighbours? _neighbours;
    private readonly Behaviours _behaviours;
    private readonly TypeRules _rules;
    private readonly Mitosis _mitosis;
    private readonly PhaseEnd[] _deathPhases;
    private readonly Links _attacks;

    // These two are by type.
    private readonly bool[] _mayTransform;
    private readonly VolumeGrowth[][] _growths;

    public PhenotypeUpdate(
        Model model,
        Project project,
        ProjectTissue tissue,
        Signals signals,
        EarlierNeighbours? neighbours
    )
    {
        _model = model;
        _neighbours = neighbours;
        _behaviours = tissue.Behaviours;
        _rules = new TypeRules(project, tissue.Behaviours, signals);
        _mitosis = new Mitosis(project, tissue);
        _deathPhases = project.DeathPhases;
        _attacks = tissue.Attacks;
        var types = project.Definitions;
        _mayTransform = [.. types.Select((_, type) => _behaviours.MayHave(type, Behaviour.Transform))];

        // The three phases of death, and then life by the type that the cell began as.
        _growths =
        [
            .. types.Select(type =>
                (VolumeGrowth[])
                    [
                        type.Apoptosis.Growth(isLysed: false, fluidFraction: 0),
                        type.Necrosis.Growth(isLysed: false, fluidFraction: 1),
                        type.Necrosis.Growth(isLysed: true, fluidFraction: 0),
                        .. types.Select(first => first.Growth with { FluidFraction = type.Growth.FluidFraction }),
                    ]
            ),
        ];
    }

    /// <summary>Transforms a cell, and tells its neighbours what it is about to be.</summary>
    public void Begin(ref Cell cell, ref PhysiCellState state)
    {
        var before = state;
        bool mayChange = !state.IsOutside && !state.IsDead;
        if (mayChange)
        {
            _behaviours.FollowDefinition(cell, state.Type);
            MaybeTransform(ref cell, ref state);
        }

        _neighbours?.Announce(cell, before, mayChange ? state with { Fate = Foresee(cell, state) } : state);
    }

    public void Finish(ref Cell cell, ref PhysiCellState state)
    {
        if (state.IsOutside)
        {
            return;
        }

        _neighbours?.Hear(cell, state);
        _rules.Apply(cell, ref state);
        Grow(cell, ref state);
        Repair(cell, ref state);
        MaybeDie(ref cell, ref state);
        state.TimeInPhase += cell.Dt;
        if (state.IsDead)
        {
            AdvanceDeath(ref cell, ref state);
        }
        else
        {
            AdvanceCycle(ref cell, ref state);
        }
    }

    /// <summary>What can be done for a daughter only once she exists.</summary>
    public void Welcome(ref Cell cell, ref PhysiCellState state)
    {
        if (!state.IsNewborn)
        {
            return;
        }

        state.IsNewborn = false;
        if (state.NextType != state.Type)
        {
            Transform(cell, ref state, state.NextType);
        }

        if (state.AttackTarget != default)
        {
            cell.Link(_attacks, state.AttackTarget);
        }
    }

    private static bool Ends(ref Cell cell, in PhysiCellState state, PhaseEnd end) =>
        end.IsFixed ? state.TimeInPhase > 1 / end.Rate - cell.Dt / 2 : cell.Random.Uniform() < end.Rate * cell.Dt;

    private static void Enter(ref PhysiCellState state, int phase)
    {
        state.Phase = (byte)phase;
        state.TimeInPhase = 0;
    }

    private bool Happens(ref Cell cell, in PhysiCellState state, Behaviour kind, int member)
    {
        double rate = _behaviours.Of(cell, state, kind, member);
        return rate > 0 && cell.Random.Uniform() < rate * cell.Dt;
    }

    private void MaybeTransform(ref Cell cell, ref PhysiCellState state)
    {
        for (int type = 0; _mayTransform[state.Type] && type < _behaviours.Types.Length; type++)
        {
            if (Happens(ref cell, state, Behaviour.Transform, type))
            {
                Transform(cell, ref state, type);
                return;
            }
        }
    }

    private void Transform(in Cell cell, ref PhysiCellState state, int type)
    {
        if (state.AttackTarget != default)
        {
            cell.Unlink(_attacks, state.AttackTarget);
        }

        state = state with
        {
            Type = (short)type,
            NucleusTarget = _behaviours.Types[type].FirstVolume.Nucleus,
            Damage = 0,
            DamageDelivered = 0,
            AttackTarget = default,
            Motility = default,
        };
        Enter(ref state, 0);
        _behaviours.TakeOn(cell, type, keepsConserved: true);
    }

    private void Grow(in Cell cell, ref PhysiCellState state)
    {
        var growth = _growths[state.Type][state.IsDead ? state.DeathPhase : _deathPhases.Length + state.FirstType];
        var target = new CellVolume(
            0,
            state.NucleusTarget,
            _behaviours.Types[state.Type].CytoplasmPerNucleus * state.NucleusTarget
        );
        Behaviours.Resize(cell, ref state, growth.Advance(cell, state.Volume, target));
    }

    private void Repair(in Cell cell, ref PhysiCellState state)
    {
        double harm = _behaviours.Of(cell, state, Behaviour.DamageRate);
        double repair = _behaviours.Of(cell, state, Behaviour.RepairRate);
        if (Math.Max(harm, repair) > SlowestDamage)
        {
            state.Damage = (state.Damage + cell.Dt * harm) / (1 + cell.Dt * repair);
        }
    }

    /// <summary>A living cell's fate in this update, unless a neighbour's change in the same update alters it.</summary>
    private Fate Foresee(in Cell cell, PhysiCellState state)
    {
        // Rules read custom data as well as set them, so those are put back. The rest are set again.
        Span<double> customs = stackalloc double[_behaviours.Customs.Length];
        for (int custom = 0; custom < customs.Length; custom++)
        {
            customs[custom] = cell[_behaviours.Customs[custom]];
        }

        _rules.Apply(cell, ref state);
        for (int custom = 0; custom < customs.Length; custom++)
        {
            cell[_behaviours.Customs[custom]] = customs[custom];
        }

        return DrawFate(cell, state);
    }

    /// <summary>It draws the same numbers each time that it is asked in one update.</summary>
    private Fate DrawFate(in Cell cell, in PhysiCellState state)
    {
        var random = _model.Random("death", cell.Entity.Id);
        if (random.Uniform() < _behaviours.Of(cell, state, Behaviour.Apoptosis) * cell.Dt)
        {
            return Fate.Apoptotic;
        }

        return random.Uniform() < _behaviours.Of(cell, state, Behaviour.Necrosis) * cell.Dt
            ? Fate.Necrotic
            : Fate.Alive;
    }

    private void MaybeDie(ref Cell cell, ref PhysiCellState state)
    {
        if (state.IsDead)
        {
            return;
        }

        state.Fate = DrawFate(cell, state);
        if (state.IsDead)
        {
            Enter(ref state, 0);
            state.NucleusTarget = 0;
            state.Motility = default;
            state.BurstVolume = _behaviours.Types[state.Type].Necrosis.BurstsAt * state.Volume.Total;
            _behaviours.StopExchange(cell);
        }
    }

    private void AdvanceDeath(ref Cell cell, ref PhysiCellState state)
    {
        bool isSwelling = state is { Fate: Fate.Necrotic, Phase: 0 };
        if (
            (isSwelling && state.Volume.Total < state.BurstVolume)
            || !Ends(ref cell, state, _deathPhases[state.DeathPhase])
        )
        {
            return;
        }

        if (isSwelling)
        {
            Enter(ref state, 1);
        }
        else
        {
            cell.Remove();
        }
    }

    private void AdvanceCycle(ref Cell cell, ref PhysiCellState state)
    {
        var type = _behaviours.Types[state.Type];
        int phase = state.Phase;
        if (
            !Ends(
                ref cell,
                state,
                new PhaseEnd(_behaviours.Of(cell, state, Behaviour.CycleExit, phase), type.HasFixedPhase[phase])
            )
        )
        {
            return;
        }

        Enter(ref state, (phase + 1) % type.HasFixedPhase.Length);
        state.NucleusTarget *= state.Phase == type.Cycle.DoublesOnEntering ? 2 : 1;
        if (phase == type.Cycle.DividesOnLeaving)
        {
            _mitosis.Divide(ref cell, ref state);
        }
    }
}
