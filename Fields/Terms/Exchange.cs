namespace Angio.Fields;

/// <summary>Recognises reactions that take from one field what they give to another.</summary>
internal static class Exchange
{
    /// <summary>Whether a term of each depends on the same changing fields, with opposite signs.</summary>
    public static bool Between(Field a, Field b)
    {
        var others = Terms(Transport.Reaction(b), sign: 1).ToList();
        return Terms(Transport.Reaction(a), sign: 1)
            .Where(term => term.Reads.Count > 0)
            .Any(term => others.Exists(other => other.Sign == -term.Sign && other.Reads.SetEquals(term.Reads)));
    }

    private static IEnumerable<(int Sign, HashSet<Field> Reads)> Terms(Expr rate, int sign)
    {
        var x = rate.Operands;
        return rate.Op switch
        {
            Op.Add => [.. Terms(x[0], sign), .. Terms(x[1], sign)],
            Op.Subtract => [.. Terms(x[0], sign), .. Terms(x[1], -sign)],
            Op.Negate => Terms(x[0], -sign),
            Op.If when x[2].Constant == 0 => Terms(x[1], sign),
            Op.Multiply when Reads(x[0]).Count == 0 => Terms(x[1], sign * SignOf(x[0])),
            Op.Multiply or Op.Divide when Reads(x[1]).Count == 0 => Terms(x[0], sign * SignOf(x[1])),
            _ => [(sign * SignOf(rate), Reads(rate))],
        };
    }

    /// <summary>The sign of a product whose fields are positive.</summary>
    private static int SignOf(Expr product) =>
        product.Op switch
        {
            Op.Constant => product.Constant < 0 ? -1 : 1,
            Op.Negate => -SignOf(product.Operands[0]),
            Op.Multiply or Op.Divide => SignOf(product.Operands[0]) * SignOf(product.Operands[1]),
            _ => 1,
        };

    private static HashSet<Field> Reads(Expr term) =>
        [.. Algebra.Symbols(term).OfType<Field>().Where(field => field.HasTerms)];
}
