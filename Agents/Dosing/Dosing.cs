namespace Angio.Agents;

/// <summary>When a drug is given. A step counts as dosed if it starts inside a window.</summary>
public sealed class Dosing
{
    private readonly Model _model;
    private readonly (double Start, double End)[] _windows;
    private readonly Saved<bool> _begun;

    internal Dosing(Model model, string name, (double Start, double End)[] windows)
    {
        foreach (var (start, end) in windows)
        {
            Require.Positive(end - start, $"The length of a dosing window of '{name}'");
        }

        (_model, _windows) = (model, windows);
        Level = Expr.Varying(() => IsOn ? 1 : 0);

        // Remembered, not derived from the windows: a fork may have another schedule than the one that put the drug there.
        _begun = model.State<bool>($"{name} begun");
        model.Rule($"{name} dosing", _ => _begun.Value |= IsOn);
    }

    /// <summary>Whether the drug is given in the current step.</summary>
    public bool IsOn
    {
        get
        {
            foreach (var (start, end) in _windows)
            {
                if (_model.Timer.HasReached(start) && !_model.Timer.HasReached(end))
                {
                    return true;
                }
            }

            return false;
        }
    }

    /// <summary>Whether any has been given so far. Until then the drug's field is zero, and need not be solved.</summary>
    public bool HasBegun => _begun.Value || IsOn;

    /// <summary>1 while the drug is given and 0 otherwise, for use in a field's equation.</summary>
    public Expr Level { get; }
}
