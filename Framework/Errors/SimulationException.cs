namespace Angio;

/// <summary>A run cannot go on: a NaN, a memory limit or a rule that threw. The command line exits with 1.</summary>
/// <param name="message">What went wrong and what to change.</param>
/// <param name="cause">The error behind it, if any.</param>
public sealed class SimulationException(string message, Exception? cause = null) : Exception(message, cause);
