using Angio.Fields;

namespace Angio.Agents;

/// <summary>The energy of one pair of neighbouring sites that belong to two cells. It must not depend on their order.</summary>
public delegate double ContactEnergy<TState>(in TState one, in TState other);

/// <summary>An attempt to copy the owner of one site into a neighbouring one.</summary>
/// <param name="Source">The site that is copied.</param>
/// <param name="Target">The site that would change hands.</param>
/// <param name="Advancing">The place in the lattice's spans of the cell that would gain it; -1 for medium.</param>
/// <param name="Retreating">That of the cell that would lose it; -1 for medium.</param>
public readonly record struct PottsCopy(Voxel Source, Voxel Target, int Advancing, int Retreating);

/// <summary>
/// The terms of a Potts lattice's energy. A copy that raises it by dH is accepted with probability exp(-dH / temperature).
/// Coefficients of one cell are read from its state once a sweep.
/// </summary>
public sealed record PottsEnergy<TState>
{
    /// <summary>How readily the energy rises; above 0.</summary>
    public required double Temperature { get; init; }

    /// <summary>A cell adds stiffness * (sites - target)^2.</summary>
    public required Func<TState, (double Target, double Stiffness)> Volume { get; init; }

    /// <summary>The energy of each pair of neighbouring sites of two cells; none by default.</summary>
    public ContactEnergy<TState> Contact { get; init; } = (in _, in _) => 0;

    /// <summary>The energy of each pair of neighbouring sites of a cell and the medium; none by default.</summary>
    public Func<TState, double> MediumContact { get; init; } = _ => 0;

    /// <summary>
    /// For each field, a copy adds -sensitivity * (value at the target - value at the source). The sensitivity is that of the advancing cell,
    /// or of the retreating one where medium advances.
    /// </summary>
    public IReadOnlyList<(Field Field, Func<TState, double> Sensitivity)> Chemotaxis { get; init; } = [];

    /// <summary>Further terms, each giving the change in energy that a copy would make. Infinity forbids it.</summary>
    public IReadOnlyList<Func<PottsCopy, double>> Terms { get; init; } = [];
}
