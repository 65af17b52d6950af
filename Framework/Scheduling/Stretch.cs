namespace Angio;

/// <summary>The time that a running system stands for, in the scenario's unit.</summary>
/// <param name="From">Where it begins.</param>
/// <param name="Length">How long it is.</param>
internal readonly record struct Stretch(double From, double Length)
{
    public double Until => From + Length;

    /// <summary>Its part in [from, until). An end that is within the slack of its own stays as it is, so that an uncut stretch keeps its bits.</summary>
    public Stretch Within(double from, double until, double slack)
    {
        var late = from > From + slack ? new Stretch(from, Until - from) : this;
        return until < Until - slack ? late with { Length = until - late.From } : late;
    }
}
