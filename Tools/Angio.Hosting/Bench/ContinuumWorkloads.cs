namespace Angio.Hosting;

/// <summary>The continuum models that <c>angio bench</c> times.</summary>
internal static class ContinuumWorkloads
{
    public static IReadOnlyList<Workload> All { get; } = [];
}
