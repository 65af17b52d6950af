namespace Angio;

/// <summary>How a model is made finer than its author wrote it, and what its blocks have to say about that.</summary>
internal sealed record Refinement
{
    public static Refinement None { get; } = new();

    /// <summary>Whether the clock's step is halved. It is not where a parameter has halved it already.</summary>
    public bool HalvesClock { get; init; }

    /// <summary>What is left of every step and sub-step.</summary>
    public double StepShare { get; init; } = 1;

    public bool DoublesVoxels { get; init; }

    public bool DoublesPrecision { get; init; }

    /// <summary>Where blocks note what they learn; null outside a study.</summary>
    public RefinementNotes? Notes { get; init; }

    public double OfStep(double step) => HalvesClock ? step / 2 : step;

    /// <summary>For a system that chooses its sub-steps, which a shorter step of the clock would leave as they are.</summary>
    public double LongestSubStep(Model model, double time) =>
        Notes is not null && StepShare < 1 ? StepShare * Notes.SubStepAt(model, time) : double.PositiveInfinity;

    public void NoteSubSteps(Model model, Tick tick, int count)
    {
        if (StepShare == 1)
        {
            Notes?.NoteSubSteps(model, tick.Time + tick.Dt, tick.Dt / Math.Max(count, 1));
        }
    }

    public Precision Of(Precision precision) => DoublesPrecision ? Precision.Double : precision;

    public Grid Of(Grid grid) => DoublesVoxels ? grid.WithAxes(axis => axis with { Voxels = 2 * axis.Voxels }) : grid;
}
