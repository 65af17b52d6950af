namespace Angio.Scenarios;

/// <summary>PhysiCell's behaviours. Those from <see cref="CycleExit"/> on are families, with one for each phase, substrate, type or custom datum.</summary>
internal enum Behaviour
{
    Apoptosis,
    Necrosis,
    Speed,
    Bias,
    Persistence,
    Adhesion,
    ElasticConstant,
    AdhesionDistance,
    Repulsion,
    MembraneAdhesion,
    MembraneRepulsion,
    EatApoptotic,
    EatNecrotic,
    EatOtherDead,
    Movable,
    Attachment,
    Detachment,
    MostAttachments,
    AttackDamage,
    AttackDuration,
    DamageRate,
    RepairRate,
    CycleExit,
    Secretion,
    SecretionTarget,
    Uptake,
    Export,
    Chemotaxis,
    Affinity,
    Eat,
    Attack,
    Fuse,
    Transform,
    AsymmetricDivision,
    Immunogenicity,
    Custom,
}

/// <summary>Gives each behaviour of a project one number.</summary>
internal sealed class BehaviourLayout
{
    public const int MostPhases = 6;
    private readonly int[] _firsts = new int[(int)Behaviour.Custom + 2];

    public BehaviourLayout(int substrates, int types, int customs)
    {
        foreach (var kind in Enum.GetValues<Behaviour>())
        {
            _firsts[(int)kind + 1] =
                _firsts[(int)kind]
                + kind switch
                {
                    < Behaviour.CycleExit => 1,
                    Behaviour.CycleExit => MostPhases,
                    <= Behaviour.Chemotaxis => substrates,
                    <= Behaviour.Immunogenicity => types,
                    _ => customs,
                };
        }
    }

    public int Count => _firsts[^1];

    public int this[Behaviour kind, int member = 0] => _firsts[(int)kind] + member;

    public IEnumerable<int> All(params Behaviour[] kinds) =>
        kinds.SelectMany(kind => Enumerable.Range(this[kind], _firsts[(int)kind + 1] - this[kind]));

    public Behaviour KindOf(int behaviour) => (Behaviour)(Array.FindIndex(_firsts, first => first > behaviour) - 1);
}

/// <summary>What a rule can answer.</summary>
internal enum SignalKind
{
    Substrate,
    Internalized,
    Gradient,
    Custom,
    Pressure,
    Volume,
    Membrane,
    Damage,
    DamageDelivered,
    Attacking,
    TimeAttacked,
    Dead,
    Apoptotic,
    Necrotic,
    Time,
    ContactWithType,
    ContactWithLive,
    ContactWithDead,
    ContactWithApoptotic,
    ContactWithNecrotic,
    ContactWithOtherDead,
}

/// <summary>A signal, with its substrate, type or custom datum if it has one.</summary>
internal readonly record struct Signal(SignalKind Kind, int Member = 0)
{
    public bool IsContact => Kind >= SignalKind.ContactWithType;
}
