namespace Angio.Agents;

// What cells do to each other.
public sealed partial class Cells<TState>
{
    /// <summary>
    /// Adds a system in which these cells meet others, or each other, on all threads. The rule may change both cells, and divide or remove either.
    /// A cell that has been removed, or has left its population, meets no other.
    /// </summary>
    /// <param name="name">The system's name.</param>
    /// <param name="targets">Whom they meet.</param>
    /// <param name="meeting">Which pairs meet, and how rival claims are limited.</param>
    /// <param name="rule">What happens then.</param>
    public ModelSystem Meet<TTarget>(
        string name,
        Cells<TTarget> targets,
        Meeting<TState, TTarget> meeting,
        PairRule<TState, TTarget> rule
    )
        where TTarget : unmanaged
    {
        var pairing = new Pairing(this, targets, name);
        var encounters = new Encounters<TState, TTarget>(pairing, meeting);
        var turns = new PairTurns<TState, TTarget>(pairing, rule);
        return Model.Rule(name, tick =>
        {
            encounters.List(tick.Dt);
            turns.Run(encounters.Blocks, tick.Dt);
        });
    }

    /// <summary>Declares links among these cells in which both ends are alike, such as springs. There are none at first.</summary>
    public Links<TState, TState> Links(string name) =>
        Model.Declare(name, full => new Links<TState, TState>(full, this, this, isMutual: true));

    /// <summary>Declares links from these cells to targets, such as prey that is held. There are none at first.</summary>
    public Links<TState, TTarget> Links<TTarget>(string name, Cells<TTarget> targets)
        where TTarget : unmanaged =>
        Model.Declare(name, full => new Links<TState, TTarget>(full, this, targets, isMutual: false));
}
