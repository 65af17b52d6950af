namespace Angio.Agents;

/// <summary>The component that <see cref="Cells.RecordLineage"/> fills. At a division the mother keeps her identity and her ancestry.</summary>
/// <param name="Mother">The cell that it divided from; identity 0 for one that was placed.</param>
/// <param name="Founder">The placed cell that it descends from, or itself.</param>
/// <param name="BirthTime">The end of the step in which it was born or placed, in the scenario's unit; 0 for the first cells.</param>
public readonly record struct Ancestry(Entity Mother, Entity Founder, double BirthTime);
