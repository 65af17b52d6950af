namespace Angio.Agents;

/// <summary>A cell's state and the time that it has spent in it. A new one is in the enumeration's first state.</summary>
public record struct StateMachine<TState>
    where TState : unmanaged, Enum
{
    /// <summary>The present state.</summary>
    public TState State { get; private set; }

    /// <summary>The time since it was entered, in the scenario's unit. A rule advances it.</summary>
    public float Clock { get; set; }

    /// <summary>Changes state, or enters the same one again, and zeroes the clock.</summary>
    public void Enter(TState state) => (State, Clock) = (state, 0);
}
