using System.Numerics;
using Angio.Agents;
using static Angio.Scenarios.Behaviour;

namespace Angio.Scenarios;

/// <summary>One label of PhysiCell's matrix of cells.</summary>
/// <param name="Name">As PhysiCell has it.</param>
/// <param name="Units">As PhysiCell has them.</param>
/// <param name="Size">Its number of values.</param>
/// <param name="Value">From a cell's row and a value's index.</param>
internal sealed record CellColumn(string Name, string Units, int Size, Func<int, int, double> Value);

/// <summary>What is saved of each cell, as the cells are now. It has PhysiCell's labels, but for those that affect nothing.</summary>
internal sealed class CellColumns(Project project, ProjectTissue tissue)
{
    private const string Volume = "cubic microns";
    private const string Rate = "1/min";
    private const string Velocity = "micron/min";
    private const string None = "none";

    public IEnumerable<CellColumn> All => [.. Bodies, .. Lives, .. Motions, .. Exchanges, .. Interactions, .. Customs];

    private IEnumerable<CellColumn> Bodies =>
        [
            new("ID", None, 1, (row, _) => IdOf(tissue.Cells.Entities[row])),
            new("position", "microns", 3, (row, axis) =>
                (tissue.Cells.Bodies[row].Position + StateAt(row).Beyond)[axis]
            ),
            Of("total_volume", Volume, state => state.Volume.Total),
            Of("cell_type", None, state => state.Type),
            Of("cycle_model", None, state => state.IsDead ? 100 + DeathModel(state) : TypeOf(state).Cycle.Code),
            Of("current_phase", None, state => ProjectMeasures.PhaseCode(state, TypeOf(state))),
            Of("elapsed_time_in_phase", "min", state => state.TimeInPhase),
            Of("nuclear_volume", Volume, NuclearVolume),
            Of("cytoplasmic_volume", Volume, state => state.Volume.Total - NuclearVolume(state)),
            Of("fluid_fraction", None, state => state.Volume.Fluid / (state.Volume.Total + 1e-16)),
            Of("radius", "microns", state => Body.RadiusOf(state.Volume.Total)),
            Of("nuclear_radius", "microns", state => Body.RadiusOf(NuclearVolume(state))),
            Of("surface_area", "square microns", state => 4 * Math.PI * Math.Pow(Body.RadiusOf(state.Volume.Total), 2)),
        ];

    private IEnumerable<CellColumn> Lives
    {
        get
        {
            var exits = Of("", Rate, CycleExit);
            return
            [
                new("current_cycle_phase_exit_rate", Rate, 1, (row, _) =>
                    StateAt(row).IsDead
                        ? project.DeathPhases[StateAt(row).DeathPhase].Rate
                        : exits.Value(row, StateAt(row).Phase)
                ),
                Of("dead", None, state => state.IsDead ? 1 : 0),
                Of("current_death_model", None, DeathModel),
                Of("death_rates", Rate, Behaviour.Apoptosis, Necrosis),
                Of("transformation_rates", Rate, Transform),
                Of("asymmetric_division_probabilities", None, AsymmetricDivision),
                Of("damage", None, state => state.Damage),
                Of("damage_rate", Rate, DamageRate),
                Of("damage_repair_rate", Rate, RepairRate),
            ];
        }
    }

    private IEnumerable<CellColumn> Motions =>
        [
            Of("pressure", None, state => state.Pressure),
            VectorOf("velocity", state => state.LastVelocity),
            Of("cell_cell_adhesion_strength", Velocity, Adhesion),
            Of("cell_cell_repulsion_strength", Velocity, Repulsion),
            Of("cell_adhesion_affinities", None, Affinity),
            Of("relative_maximum_adhesion_distance", None, AdhesionDistance),
            Of("maximum_number_of_attachments", None, MostAttachments),
            Of("attachment_elastic_constant", Rate, ElasticConstant),
            Of("attachment_rate", Rate, Attachment),
            Of("detachment_rate", Rate, Detachment),
            Of("is_motile", None, state => TypeOf(state).IsMotile && !state.IsDead ? 1 : 0),
            Of("persistence_time", "min", Persistence),
            Of("migration_speed", Velocity, Speed),
            Of("migration_bias", None, Bias),
            VectorOf("motility_vector", state => state.Motility),
            Of("chemotaxis_index", None, state => TypeOf(state).Cue),
            Of("chemotaxis_direction", None, state => TypeOf(state).CueDirection),
            Of("chemotactic_sensitivities", None, Chemotaxis),
        ];

    private IEnumerable<CellColumn> Exchanges
    {
        get
        {
            double[][] taken = [.. tissue.Internalized.Select(amount => tissue.Cells.Values(amount))];
            return
            [
                Of("secretion_rates", Rate, Secretion),
                Of("uptake_rates", Rate, Uptake),
                Of("saturation_densities", "stuff/cubic micron", SecretionTarget),
                Of("net_export_rates", "stuff/min", Export),
                new("internalized_total_substrates", "stuff", tissue.Fields.Length, (row, substrate) =>
                    taken.Length == 0 ? 0 : taken[substrate][row]
                ),
            ];
        }
    }

    private IEnumerable<CellColumn> Interactions =>
        [
            Of("apoptotic_phagocytosis_rate", Rate, EatApoptotic),
            Of("necrotic_phagocytosis_rate", Rate, EatNecrotic),
            Of("other_dead_phagocytosis_rate", Rate, EatOtherDead),
            Of("live_phagocytosis_rates", Rate, Eat),
            Of("attack_rates", Rate, Attack),
            Of("immunogenicities", None, Immunogenicity),
            Of("attack_target", None, state => IdOf(state.AttackTarget)),
            Of("attack_damage_rate", Rate, AttackDamage),
            Of("attack_duration", "min", AttackDuration),
            Of("attack_total_damage_delivered", None, state => state.DamageDelivered),
            Of("total_attack_time", "min", state => state.TimeAttacked),
            Of("fusion_rates", Rate, Fuse),
        ];

    private IEnumerable<CellColumn> Customs
    {
        get
        {
            var all = Of("", None, Custom);
            return project.Vocabulary.Customs.Select(
                (name, custom) => new CellColumn(name, None, 1, (row, _) => all.Value(row, custom))
            );
        }
    }

    /// <summary>PhysiCell counts from 0, and has -1 for no cell.</summary>
    public static long IdOf(Entity cell) => (long)cell.Id - 1;

    private static double DeathModel(PhysiCellState state) => state.Fate == Fate.Necrotic ? 1 : 0;

    // The fluid is shared as the solids are.
    private static double NuclearVolume(PhysiCellState state) =>
        state.Volume.Total * state.Volume.Nucleus / (state.Volume.Nucleus + state.Volume.Cytoplasm + 1e-16);

    private PhysiCellState StateAt(int row) => tissue.Cells.States[row];

    private CellDefinition TypeOf(PhysiCellState state) => project.Definitions[state.Type];

    private CellColumn Of(string name, string units, Func<PhysiCellState, double> value) =>
        new(name, units, 1, (row, _) => value(StateAt(row)));

    private CellColumn VectorOf(string name, Func<PhysiCellState, Vector3> velocity) =>
        new(name, Velocity, 3, (row, axis) => velocity(StateAt(row))[axis]);

    private CellColumn Of(string name, string units, params Behaviour[] kinds)
    {
        Func<int, double>[] members = [.. tissue.Behaviours.Layout.All(kinds).Select(Reader)];
        return new CellColumn(name, units, members.Length, (row, member) => members[member](row));
    }

    private Func<int, double> Reader(int behaviour)
    {
        if (tissue.Behaviours.NumberOf(behaviour) is { } number)
        {
            double[] values = tissue.Cells.Values(number);
            return row => values[row];
        }

        double leftByDeath = Behaviours.LeftByDeath(tissue.Behaviours.Layout.KindOf(behaviour));
        return row => TypeOf(StateAt(row)).Values[behaviour] * (StateAt(row).IsDead ? leftByDeath : 1);
    }
}
