using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>A project's rules, grouped by cell type and by the behaviour that they set.</summary>
internal sealed class TypeRules(Project project, Behaviours behaviours, Signals signals)
{
    private const int MostRulesOfBehaviour = 1000;
    private readonly RuledBehaviour[][] _ruled = [.. project.Definitions.Select((_, type) => RulesOf(project, type))];

    public void Apply(in Cell cell, ref PhysiCellState state)
    {
        foreach (var ruled in _ruled[state.Type])
        {
            if (!state.IsDead || ruled.Response.AppliesToDead)
            {
                behaviours.Set(cell, ref state, ruled.Behaviour, ValueOf(ruled, cell, state));
            }
        }
    }

    private static RuledBehaviour[] RulesOf(Project project, int type)
    {
        var byBehaviour = project.Rules.Where(rule => rule.Type == type).GroupBy(rule => rule.Behaviour).ToList();
        foreach (var rules in byBehaviour)
        {
            var last = rules.Last().Rule;
            if (
                rules.Count() > MostRulesOfBehaviour
                || rules.DistinctBy(rule => (rule.Signal, rule.Rule.Increases)).Count() < rules.Count()
            )
            {
                throw new InputException(
                    $"{last.Source}: a signal acts twice in one direction on '{last.Behaviour}' in {last.CellType}, or over {MostRulesOfBehaviour} do. Keep one rule for each."
                );
            }

            if (
                rules.DistinctBy(rule => rule.Signal).Count() < rules.Count()
                || rules.DistinctBy(rule => rule.Rule.Behaviour).Count() > 1
            )
            {
                project.Document.Note(
                    $"{last.Source}: PhysiCell 1.14.2 mixes up the rules of a behaviour that has two names, or that one signal both raises and lowers. Angio applies them as written."
                );
            }
        }

        var definition = project.Definitions[type];
        return
        [
            .. byBehaviour.Select(rules => new RuledBehaviour(
                rules.Key,
                [.. rules.Select(rule => rule.Signal)],
                new Response(rules.Select(rule => rule.Rule), definition.Values[rules.Key])
                {
                    RaisesNegativeSignals = true,
                }
            )),
        ];
    }

    private double ValueOf(RuledBehaviour ruled, in Cell cell, in PhysiCellState state)
    {
        Span<double> levels = stackalloc double[ruled.Signals.Length];
        for (int rule = 0; rule < levels.Length; rule++)
        {
            levels[rule] = signals.Of(cell, state, ruled.Signals[rule]);
        }

        return ruled.Response.At(levels, state.IsDead);
    }

    private sealed record RuledBehaviour(int Behaviour, Signal[] Signals, Response Response);
}
