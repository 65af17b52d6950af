using Angio.Scenarios;

namespace Angio.Hosting;

/// <summary>The continuum models that <c>angio bench</c> times.</summary>
internal static class ContinuumWorkloads
{
    private static readonly (string, Func<Simulation, double>) VoxelUpdates = ("voxel updates", simulation =>
        (double)simulation.Model.Step * simulation.Model.Grid.VoxelCount
    );

    public static IReadOnlyList<Workload> All { get; } =
    [
        .. ((int[])[128, 256, 512, 1024, 2048]).Select(Anisotropic),
        // Two fields are read for the step's limit, read and written in each of three stages, and read once more in the last.
        new("taxis-128", options => Simulation.Start(model => TaxisCube.Compose(model), options))
        {
            Work = VoxelUpdates,
            BytesPerUnit = 16 * sizeof(float),
        },
    ];

    // The grids that Pera et al. timed. Three fields are read and written.
    private static Workload Anisotropic(int intervals) =>
        new($"anisotropic-{intervals}", options =>
        {
            var scenario = new AnisotropicInvasion();
            return scenario.Start(
                scenario.Preset("benchmark") with
                {
                    Intervals = intervals,
                    RecordEvery = 1e9,
                },
                options
            );
        })
        {
            Work = VoxelUpdates,
            BytesPerUnit = 6 * sizeof(float),
            ByDefault = intervals == 2048,
        };
}
