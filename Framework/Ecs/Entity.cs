namespace Angio;

/// <summary>The identity of an agent. It is never reused, and survives sorting, checkpoints and resumes.</summary>
/// <param name="Id">A number from 1 upwards, in order of creation; 0 is no entity.</param>
public readonly record struct Entity(ulong Id);
