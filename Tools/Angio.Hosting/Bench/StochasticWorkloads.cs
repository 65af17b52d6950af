namespace Angio.Hosting;

/// <summary>The stochastic models that <c>angio bench</c> times.</summary>
internal static class StochasticWorkloads
{
    public static IReadOnlyList<Workload> All { get; } = [];
}
