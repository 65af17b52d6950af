namespace Angio;

/// <summary>The dithers of one solver, which may round several times in a step. They start afresh in each step, so a resumed run gets the same ones.</summary>
internal sealed class DitherSequence
{
    private readonly Model _model;
    private readonly ulong? _purpose;
    private readonly Expr _gain;
    private long _step = long.MinValue;
    private long _draws;

    private DitherSequence(Model model, ulong? purpose)
    {
        _model = model;
        _purpose = purpose;
        _gain = Expr.Varying(() => Current.Gain);
    }

    public Dither Current { get; private set; }

    /// <inheritdoc cref="Dither.Even"/>
    public static DitherSequence Even(Model model) => new(model, null);

    /// <inheritdoc cref="Dither.Scattered"/>
    public static DitherSequence Scattered(Model model, string purpose) => new(model, RandomKey.Purpose(purpose));

    public Dither Next()
    {
        _draws = _step == _model.Step ? _draws + 1 : 0;
        _step = _model.Step;
        Current = _purpose is { } purpose ? Dither.Scattered(purpose, _step, _draws) : Dither.Even(_step, _draws);
        return Current;
    }

    /// <summary>A field's new value, for a kernel. Where that is the field plus a change, the sum is dithered.</summary>
    public Expr Assigned(Expr field, Expr value) => value.ChangeOf(field) is { } change ? Add(field, change) : value;

    /// <summary>A sum for a kernel, rounded by whichever dither is current when that runs.</summary>
    public Expr Add(Expr value, Expr change) =>
        _model.Precision == Precision.Double ? value + change : Dither.Add(value, change, _gain);
}
