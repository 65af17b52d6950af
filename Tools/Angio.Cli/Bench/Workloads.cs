using Angio.Fields;
using Angio.Scenarios;

namespace Angio.Cli;

/// <summary>One row of <c>angio bench</c>.</summary>
/// <param name="Workload">What was timed.</param>
/// <param name="Device">Where its fields were solved.</param>
/// <param name="Agents">The number of agents; 0 for a field alone.</param>
/// <param name="Voxels">The number of voxels.</param>
/// <param name="Bytes">The memory that the simulation holds, fields included.</param>
/// <param name="Timing">The cost of a step.</param>
internal sealed record BenchResult(string Workload, string Device, long Agents, long Voxels, long Bytes, Timing Timing)
{
    public double? AgentStepsPerSecond => Agents > 0 ? 1000 * Agents / Timing.Milliseconds : null;

    public double VoxelStepsPerSecond => 1000 * Voxels / Timing.Milliseconds;

    public double? BytesPerAgent => Agents > 0 ? (double)Bytes / Agents : null;
}

/// <summary>What <c>angio bench</c> times. Each is an ordinary model on the public API.</summary>
internal static class Workloads
{
    public const int CopiedBytes = 256 * 256 * 256 * sizeof(float);

    public static IReadOnlyList<(string Name, bool ByDefault, Func<SimulationOptions, Simulation> Start)> All { get; } =
    [
        ("spheroid-1e5", true, options => Spheroid("hundred_thousand", options)),
        ("spheroid-1e6", true, options => Spheroid("million", options)),
        ("spheroid-1e7", false, options => Spheroid("ten_million", options)),
        ("implicit-128", true, options => Diffusion(128, 1e5, DiffusionScheme.Implicit, options)),
        ("explicit-256", true, options => Diffusion(256, 5e3, DiffusionScheme.Explicit, options)),
    ];

    public static BenchResult Run(string name, SimulationOptions options, double seconds)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        using var simulation = All.Single(workload => workload.Name == name).Start(options);
        var timing = Timing.Of(simulation, leastSteps: 10, seconds);
        var model = simulation.Model;
        return new BenchResult(name, model.Device.Id, model.World.Count, model.Grid.VoxelCount, GC.GetTotalMemory(forceFullCollection: true) - before, timing);
    }

    private static Simulation Spheroid(string preset, SimulationOptions options)
    {
        var scenario = new Spheroid();
        return scenario.Start(scenario.Preset(preset), options);
    }

    /// <summary>One diffusion sub-step of the spheroid's, on voxels of 20 um. The explicit coefficient is small enough to need no sub-steps.</summary>
    private static Simulation Diffusion(int voxels, double coefficient, DiffusionScheme scheme, SimulationOptions options) => Simulation.Start(
        model =>
        {
            var field = model.Space(Grid.Cube(10 * voxels, voxels)).Clock(step: 0.01, until: 1).RecordEvery(1e9).Field("u").Diffusing(coefficient, scheme).Decaying(0.1);
            model.Initially(() => field.Fill((x, y, z) => 38 + (x + y + z) / 1000));
        },
        options);
}
