namespace Angio;

/// <summary>
/// Structural changes, recorded inside a query and applied after it. Each names the entity being visited, and they are applied in the order
/// of those identities, so the outcome is the same however threads took turns.
/// </summary>
public sealed class CommandBuffer
{
    private readonly List<(Entity Visited, Action<World> Apply)> _commands = [];

    /// <summary>Records the creation of an entity on behalf of <paramref name="parent"/>.</summary>
    public void Create<T>(Entity parent, T component)
        where T : unmanaged => Record(parent, world => world.Create(component));

    /// <summary>Records the creation of an entity with two components on behalf of <paramref name="parent"/>.</summary>
    public void Create<T1, T2>(Entity parent, T1 first, T2 second)
        where T1 : unmanaged
        where T2 : unmanaged => Record(parent, world => world.Create(first, second));

    /// <summary>Records the removal of an entity.</summary>
    public void Destroy(Entity entity) => Record(entity, world => world.Destroy(entity));

    /// <summary>Records that an entity gains a component.</summary>
    public void Add<T>(Entity entity, T component)
        where T : unmanaged => Record(entity, world => world.Add(entity, component));

    /// <summary>Records that an entity loses a component.</summary>
    public void Remove<T>(Entity entity)
        where T : unmanaged => Record(entity, world => world.Remove<T>(entity));

    /// <summary>Applies the changes and empties the buffer. Do so within the step: a buffer is not checkpointed.</summary>
    public void Playback(World world)
    {
        foreach (var (_, apply) in _commands.OrderBy(command => command.Visited.Id))
        {
            apply(world);
        }

        _commands.Clear();
    }

    private void Record(Entity visited, Action<World> apply)
    {
        lock (_commands)
        {
            _commands.Add((visited, apply));
        }
    }
}
