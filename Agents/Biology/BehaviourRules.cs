namespace Angio.Agents;

/// <summary>
/// Rules that read as sentences, from a file in PhysiCell's grammar, over signals and behaviours that a scenario names. A rule that no
/// <see cref="Behaviour"/> has used is an error, so none is silently without effect.
/// </summary>
public sealed class BehaviourRules
{
    private readonly BehaviourRule[] _rules;
    private readonly Dictionary<string, Expr> _signals = [];
    private readonly List<(string CellType, string Behaviour)> _asked = [];

    internal BehaviourRules(Model model, IEnumerable<BehaviourRule> rules)
    {
        _rules = [.. rules];
        model.WhenComposed(RequireAllUsed);
    }

    /// <summary>Names a signal: a field, or a formula of cells' values. Do so before asking for a behaviour that answers it.</summary>
    public BehaviourRules Signal(string name, Expr value)
    {
        _signals[name] = value;
        return this;
    }

    /// <summary>A behaviour of a type of cell, as a formula for any block that takes one. Without a rule for it, that is its base value.</summary>
    public Expr Behaviour(string cellType, string name, double baseValue)
    {
        _asked.Add((cellType, name));
        return new Response(_rules.Where(rule => rule.CellType == cellType && rule.Behaviour == name), baseValue).Of(
            SignalOf
        );
    }

    private Expr SignalOf(BehaviourRule rule) =>
        _signals.GetValueOrDefault(rule.Signal)
        ?? throw new InputException($"{rule.Source}: {Names.Unknown("signal", rule.Signal, _signals.Keys)}");

    private void RequireAllUsed()
    {
        if (Array.Find(_rules, rule => !_asked.Contains((rule.CellType, rule.Behaviour))) is { } unused)
        {
            var ofType = _asked.FindAll(asked => asked.CellType == unused.CellType);
            string cause =
                ofType.Count > 0
                    ? Names.Unknown("behaviour", unused.Behaviour, ofType.Select(asked => asked.Behaviour))
                    : Names.Unknown("cell type", unused.CellType, _asked.Select(asked => asked.CellType).Distinct());
            throw new InputException($"{unused.Source}: {cause}");
        }
    }
}
