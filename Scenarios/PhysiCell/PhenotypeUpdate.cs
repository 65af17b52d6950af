using System.Numerics;
using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>One update of a cell's phenotype, in PhysiCell's order. Every chance is its rate times the step.</summary>
internal sealed class PhenotypeUpdate
{
    private const double SlowestDamage = 1e-8;
    private const int MostRulesOfBehaviour = 1000;
    private readonly Model _model;
    private readonly EarlierNeighbours? _neighbours;
    private readonly Behaviours _behaviours;
    private readonly Signals _signals;
    private readonly ProjectBox _box;
    private readonly PhaseEnd[] _deathPhases;
    private readonly CellNumber[] _internalized;
    private readonly Links _springs;
    private readonly Links _attacks;
    private readonly bool _dividesTowardsPoles;

    // These three are by type.
    private readonly RuledBehaviour[][] _ruled;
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
        _signals = signals;
        _box = project.Box;
        _deathPhases = project.DeathPhases;
        _internalized = tissue.Internalized;
        _springs = tissue.Springs;
        _attacks = tissue.Attacks;
        _dividesTowardsPoles = project.DividesTowardsPoles;
        var types = project.Definitions;
        _ruled = [.. types.Select((_, type) => RulesOf(project, type))];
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
        ApplyRules(cell, ref state);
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

    private static RuledBehaviour[] RulesOf(Project project, int type)
    {
        var byBehaviour = project.Rules.Where(rule => rule.Type == type).GroupBy(rule => rule.Behaviour).ToList();
        foreach (var rules in byBehaviour)
        {
            var last = rules.Last().Rule;
            if (
                rules.Count() > MostRulesOfBehaviour
                || rules.DistinctBy(rule => (rule.Signal, rule.Rule.Increases)).Count() < rules.Count()
            )
            {
                throw new InputException(
                    $"{last.Source}: a signal acts twice in one direction on '{last.Behaviour}' in {last.CellType}, or over {MostRulesOfBehaviour} do. Keep one rule for each."
                );
            }

            if (
                rules.DistinctBy(rule => rule.Signal).Count() < rules.Count()
                || rules.DistinctBy(rule => rule.Rule.Behaviour).Count() > 1
            )
            {
                project.Document.Note(
                    $"{last.Source}: PhysiCell 1.14.2 mixes up the rules of a behaviour that has two names, or that one signal both raises and lowers. Angio applies them as written."
                );
            }
        }

        var definition = project.Definitions[type];
        return
        [
            .. byBehaviour.Select(rules => new RuledBehaviour(
                rules.Key,
                [.. rules.Select(rule => rule.Signal)],
                new Response(rules.Select(rule => rule.Rule), definition.Values[rules.Key])
                {
                    RaisesNegativeSignals = true,
                }
            )),
        ];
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

    private void ApplyRules(in Cell cell, ref PhysiCellState state)
    {
        foreach (var ruled in _ruled[state.Type])
        {
            if (!state.IsDead || ruled.Response.AppliesToDead)
            {
                _behaviours.Set(cell, ref state, ruled.Behaviour, ValueOf(ruled, cell, state));
            }
        }
    }

    private double ValueOf(RuledBehaviour ruled, in Cell cell, in PhysiCellState state)
    {
        Span<double> signals = stackalloc double[ruled.Signals.Length];
        for (int rule = 0; rule < signals.Length; rule++)
        {
            signals[rule] = _signals.Of(cell, state, ruled.Signals[rule]);
        }

        return ruled.Response.At(signals, state.IsDead);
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

        ApplyRules(cell, ref state);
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
            Divide(ref cell, ref state);
        }
    }

    // The daughter lies a whole radius away, and the mother steps half a radius back.
    private void Divide(ref Cell cell, ref PhysiCellState state)
    {
        var centre = cell.Position;
        var apart = (float)cell.Radius * DivisionAxis(ref cell.Random);
        var half = state.Volume.Scaled(0.5);
        HalveContents(cell, state.Type);
        state = state with { Volume = half, NucleusTarget = state.NucleusTarget / 2, TimeAttacked = 0 };
        var daughter = state with
        {
            IsMovable = true,
            IsNewborn = true,
            NextType = DaughtersType(ref cell, state),
            LastVelocity = default,
            Pressure = 0,
            KnowsNeighbours = false,
        };
        Movement.Put(ref cell, ref daughter, centre + apart, _box);
        cell.DivideInto(daughter, separation: 0);
        Movement.Put(ref cell, ref state, centre - apart / 2, _box);
        cell.Unlink(_springs);
    }

    /// <summary>In two dimensions it is flattened, and so is shorter than 1.</summary>
    private Vector3 DivisionAxis(ref KeyedRandom random)
    {
        var axis = random.Direction();
        if (_dividesTowardsPoles)
        {
            var (sin, cos) = float.SinCosPi((float)random.Uniform());
            axis = sin * random.Direction(dimensions: 2) + cos * Vector3.UnitZ;
        }

        return _box.IsFlat ? axis with { Z = 0 } : axis;
    }

    private void HalveContents(in Cell cell, int type)
    {
        foreach (var amount in _internalized)
        {
            cell[amount] /= 2;
        }

        bool[] conserves = _behaviours.Types[type].Conserves;
        for (int custom = 0; custom < conserves.Length; custom++)
        {
            cell[_behaviours.NumberOf(_behaviours.Layout[Behaviour.Custom, custom])!] /= conserves[custom] ? 2 : 1;
        }
    }

    /// <summary>Chances that add up to more than 1 are taken from that of the mother's own type.</summary>
    private short DaughtersType(ref Cell cell, in PhysiCellState state)
    {
        int types = _behaviours.Types[state.Type].DividesAsymmetrically ? _behaviours.Types.Length : 0;
        double excess = -1;
        for (int type = 0; type < types; type++)
        {
            excess += _behaviours.Of(cell, state, Behaviour.AsymmetricDivision, type);
        }

        double left = cell.Random.Uniform();
        short drawn = state.Type;
        for (short type = 0; type < types; type++)
        {
            double chance =
                _behaviours.Of(cell, state, Behaviour.AsymmetricDivision, type)
                - (type == state.Type ? Math.Max(excess, 0) : 0);
            drawn = left >= 0 && left < chance ? type : drawn;
            left -=
                chance > -1e-12
                    ? chance
                    : throw new SimulationException(
                        "Its chances of asymmetric division into other types add up to more than 1."
                    );
        }

        return drawn;
    }

    private sealed record RuledBehaviour(int Behaviour, Signal[] Signals, Response Response);
}
