namespace Angio;

/// <summary>Says in whose turn a rule failed.</summary>
internal static class AgentFault
{
    public static SimulationException Of(Entity agent, string population, Exception error) =>
        new($"In the turn of agent {agent.Id} of '{population}': {error.Message}", error);
}
