namespace Angio;

/// <summary>Where a check's expected value comes from. It never comes from Angio.</summary>
public enum Origin
{
    /// <summary>A publication.</summary>
    Paper,

    /// <summary>An exact solution.</summary>
    Analytic,

    /// <summary>An independent computation.</summary>
    Computed,
}

/// <summary>An experiment that <c>angio validate</c> runs on a scenario.</summary>
/// <param name="Name">A few words that start the name of each of its comparisons.</param>
/// <param name="Run">Runs the experiment and states what it expects.</param>
public sealed record Check(string Name, Action<CheckContext> Run)
{
    /// <summary>Whether it takes so long that only <c>--full</c> runs it.</summary>
    public bool Slow { get; init; }
}
