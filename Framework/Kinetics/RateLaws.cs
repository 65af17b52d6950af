namespace Angio;

/// <summary>
/// A small system du/dt = f(u, given), such as the reactions in one voxel or in one cell. It holds what all threads share; each has its own
/// <see cref="RateSolver"/>.
/// </summary>
internal sealed class RateLaws
{
    private bool _hasTold;

    /// <param name="unknowns">u.</param>
    /// <param name="rates">f.</param>
    /// <param name="tolerance">The error allowed in a sub-step, as a share of each value.</param>
    public RateLaws(IReadOnlyList<Expr> unknowns, IReadOnlyList<Expr> rates, double tolerance)
    {
        Unknowns = unknowns.Count;
        Tolerance = tolerance;
        Givens = [.. Algebra.Symbols(rates).Where(symbol => symbol is not Uniform).Except(unknowns)];
        Expr[][] slopes = [.. rates.Select(rate => unknowns.Select(by => rate.FiniteSlope(by)).ToArray())];
        Pattern = new SparsePattern(Unknowns, (row, column) => slopes[row][column].Constant != 0);
        Rates = new RateLanes(rates, [.. unknowns, .. Givens]);
        NegatedSlopes = new RateLanes(
            Pattern.Entries.Select(entry => -slopes[entry.Row][entry.Column]),
            [.. unknowns, .. Givens]
        );
    }

    public int Unknowns { get; }

    /// <summary>The other symbols that the rates read. They are constant during a solve.</summary>
    public Expr[] Givens { get; }

    public double Tolerance { get; }

    public RateLanes Rates { get; }

    /// <summary>Minus the Jacobian, in the order of the <see cref="Pattern"/>.</summary>
    public RateLanes NegatedSlopes { get; }

    public SparsePattern Pattern { get; }

    /// <summary>Set once a solver has had to pass over a jump in a rate without meeting the tolerance.</summary>
    public bool HasChattered { get; set; }

    public void ReadUniforms()
    {
        Rates.ReadUniforms();
        NegatedSlopes.ReadUniforms();
    }

    /// <summary>A notice for the user, the first time that there is cause.</summary>
    public void TellOfChatter(Model model, string what)
    {
        if (HasChattered && !_hasTold)
        {
            _hasTold = true;
            model.Notice(
                $"A rate of {what} switches back and forth without end, so it is followed in a thousand equal sub-steps. A smooth law is faster and more accurate."
            );
        }
    }
}
