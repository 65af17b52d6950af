namespace Angio.Agents;

/// <summary>One phase of a <see cref="CellCycle"/>.</summary>
/// <param name="Name">What it is called.</param>
/// <param name="Duration">Its mean length; infinite for a phase that never ends.</param>
public sealed record CyclePhase(string Name, double Duration)
{
    /// <summary>Whether it always lasts its duration. By default it ends at a constant rate.</summary>
    public bool IsFixed { get; init; }

    /// <summary>Whether a cell in it grows towards twice its resting volume.</summary>
    public bool Grows { get; init; }
}

/// <summary>Where a cell is in its <see cref="CellCycle"/>. A new one is at the start of the first phase.</summary>
public record struct CycleClock
{
    /// <summary>The phase, counted from 0.</summary>
    public int Phase { get; set; }

    /// <summary>How much of the phase has passed, in the cycle's unit of time.</summary>
    public double Elapsed { get; set; }

    /// <summary>What was left of the step in which it divided. The next step makes that up.</summary>
    internal double Owed { get; set; }
}

/// <summary>
/// Phases that a cell goes through in order; it divides at the end of the last. Phases end at their own times within a step, so a population's rate
/// of growth does not depend on the step. The named cycles have PhysiCell's values: Ghaffarizadeh et al., PLoS Comput. Biol. 14 (2018) e1005991.
/// </summary>
public sealed class CellCycle
{
    private readonly CyclePhase[] _phases;
    private readonly double _laterPhases;

    /// <summary>A cycle of one or more phases, with durations in the scenario's unit of time.</summary>
    public CellCycle(params IEnumerable<CyclePhase> phases)
    {
        _phases = [.. phases];
        Array.ForEach(_phases, phase => Require.Rate(phase.Duration, $"The duration of the phase '{phase.Name}'"));
        Require.Limit(_phases.Sum(phase => phase.Duration), "The length of a cell cycle");
        _laterPhases = _phases.Skip(1).Sum(phase => phase.Duration);
    }

    /// <summary>One phase, which ends at 0.0432 per hour.</summary>
    public static CellCycle Live { get; } = InMinutes(new CyclePhase("live", 60 / 0.0432));

    /// <summary>Ki67-negative for 4.59 h on average, then positive for 15.5 h.</summary>
    public static CellCycle Ki67 { get; } =
        InMinutes(new CyclePhase("Ki67-", 275.4), new CyclePhase("Ki67+", 930) { IsFixed = true, Grows = true });

    /// <summary>G0/G1, S, G2 and M, of about 5, 8, 4 and 1 h on average.</summary>
    public static CellCycle FlowCytometry { get; } =
        InMinutes(
            new CyclePhase("G0/G1", 1 / 0.00335),
            new CyclePhase("S", 1 / 0.00208) { Grows = true },
            new CyclePhase("G2", 1 / 0.00417) { Grows = true },
            new CyclePhase("M", 1 / 0.0167) { Grows = true }
        );

    /// <summary>The phases.</summary>
    public IReadOnlyList<CyclePhase> Phases => _phases;

    /// <summary>The unit of their durations, which is converted to the scenario's; by default, the scenario's own.</summary>
    public TimeUnit? Unit { get; init; }

    /// <summary>Advances a cell's clock over its turn, and says whether the cell should now divide. Both cells then go on with that clock.</summary>
    /// <param name="cell">The cell whose turn it is.</param>
    /// <param name="clock">Part of its state.</param>
    /// <param name="entry">What multiplies the pace of the first phase: 0 arrests the cell there.</param>
    public bool Advance(scoped ref Cell cell, ref CycleClock clock, double entry = 1)
    {
        if ((uint)clock.Phase >= _phases.Length)
        {
            throw new SimulationException(
                $"The cell is in phase {clock.Phase}, and its cycle has only {_phases.Length}."
            );
        }

        Require.NotNegative(entry, "The pace of cycle entry");
        double left = clock.Owed + cell.DtIn(Unit);
        if (cell.DtIn(Unit) > (_phases[0].Duration / entry + _laterPhases) * (1 + Clock.Slack))
        {
            throw new SimulationException(
                "A step is longer than the cell's cycle, and it can divide only once in each. Shorten the step."
            );
        }

        clock.Owed = 0;
        do
        {
            double pace = clock.Phase == 0 ? entry : 1;
            double toGo = ToGo(_phases[clock.Phase], clock.Elapsed, ref cell.Random);
            if (pace == 0 || toGo > left * pace * (1 + Clock.Slack))
            {
                clock.Elapsed += left * pace;
                return false;
            }

            left = Math.Max(left - toGo / pace, 0);
            clock.Phase = (clock.Phase + 1) % _phases.Length;
            clock.Elapsed = 0;
        } while (clock.Phase != 0);

        clock.Owed = left;
        return true;
    }

    private static double ToGo(CyclePhase phase, double elapsed, ref KeyedRandom random) =>
        phase.IsFixed
            ? Math.Max(phase.Duration - elapsed, 0)
            : phase.Duration * -Math.Log(Math.Max(random.Uniform(), double.Epsilon));

    private static CellCycle InMinutes(params IEnumerable<CyclePhase> phases) => new(phases) { Unit = TimeUnit.Minute };
}
