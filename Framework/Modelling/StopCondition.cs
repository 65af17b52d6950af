namespace Angio;

/// <summary>An outcome that ends a run before its time.</summary>
internal sealed record StopCondition(string Outcome, Func<bool> Holds, string Message);
