namespace Angio;

/// <summary>The stretch of time that a system is asked to cover.</summary>
/// <param name="Step">The step's index, from 0.</param>
/// <param name="Time">The time at the start of the step, in the scenario's unit.</param>
/// <param name="Dt">The time until the system next runs: the step's length times the system's period, but for the ends of its window.</param>
public readonly record struct Tick(long Step, double Time, double Dt);
