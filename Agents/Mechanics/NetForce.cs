using System.Numerics;

namespace Angio.Agents;

/// <summary>The component that <see cref="Cells.SumForces"/> fills.</summary>
/// <param name="Force">The sum of the pair forces on the cell.</param>
public readonly record struct NetForce(Vector3 Force);
