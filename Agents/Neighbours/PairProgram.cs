using static Angio.Expr;

namespace Angio.Agents;

/// <summary>
/// What is computed for each pair of cells. The inputs are the distance and the two radii, and then an own and another's value in turn.
/// The outputs are the force over the distance, its stiffness, and the terms of sums.
/// </summary>
internal sealed class PairProgram
{
    public const int FirstValue = 3;
    public const int FirstSum = 2;

    public PairProgram(Model model, Reach reach, PairForce? force, IReadOnlyList<NeighbourSum> sums)
    {
        var pair = new CellPair();
        var areNeighbours =
            pair.Distance > 0 & (force is null ? pair.Distance <= reach.Of(pair) : pair.Distance < reach.Of(pair));
        Expr[] terms = [.. sums.SelectMany(sum => sum.Terms(pair)).Select(term => If(areNeighbours, term, 0))];
        Expr[] forces = force?.Outputs(pair) ?? [];
        Expr[] outputs =
            terms.Length == 0 ? forces : [.. forces, .. Enumerable.Repeat((Expr)0, FirstSum - forces.Length), .. terms];
        Program = new LaneProgram(outputs, InputsOf(pair, outputs));
        Values = new CellFormulas(model, pair.Owns.Concat(pair.Others).Select(value => value.Formula));
        OwnValues = pair.Owns.Count;
        OtherValues = pair.Others.Count;
        HasForce = force is not null;
        PartsCoincidentCells = force is { PartsCoincidentCells: true };
        Sums = sums;
        Terms = terms.Length;
    }

    public LaneProgram Program { get; }

    /// <summary>The own values, and then the other's.</summary>
    public CellFormulas Values { get; }

    public int OwnValues { get; }

    public int OtherValues { get; }

    public bool HasForce { get; }

    public bool PartsCoincidentCells { get; }

    public IReadOnlyList<NeighbourSum> Sums { get; }

    public int Terms { get; }

    public static List<Expr> InputsOf(CellPair pair, IEnumerable<Expr> outputs)
    {
        List<Expr> inputs = [pair.Distance, pair.Radius, pair.OtherRadius];
        for (int value = 0; value < Math.Max(pair.Owns.Count, pair.Others.Count); value++)
        {
            inputs.Add(value < pair.Owns.Count ? pair.Owns[value].Symbol : new Expr());
            inputs.Add(value < pair.Others.Count ? pair.Others[value].Symbol : new Expr());
        }

        return Algebra.Symbols(outputs).TrueForAll(symbol => symbol is Uniform || inputs.Contains(symbol))
            ? inputs
            : throw new InvalidOperationException(
                "A force law can use only its pair's distance and radii, and numbers. Put a cell's value or a field in pair.Own(...) or pair.Other(...)."
            );
    }
}
