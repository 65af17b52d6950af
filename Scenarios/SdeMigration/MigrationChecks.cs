using System.Numerics;
using Angio.Agents;
using Angio.Fields;
using static Angio.Origin;

namespace Angio.Scenarios;

internal sealed class MigrationChecks(SdeMigration scenario)
{
    public IEnumerable<Check> All =>
        [
            new("valleys", Valleys),
            new("density on 120 x 120 voxels", check => DensityAlone(check, 120, meanSquare: 11.27)),
            new("density on 480 x 480 voxels", check => DensityAlone(check, 480, meanSquare: 10.94)) { Slow = true },
            new("power law", PowerLaw),
            new("constant diffusivity", ConstantDiffusivity),
            new("full tensor", FullTensor),
        ];

    private static Simulation Run(CheckContext check, SdeMigrationSettings settings, out MigratingCells parts)
    {
        var run = Isolated.Start(check.Options, model => new MigratingCells(model, settings), out parts);
        run.Run();
        return run;
    }

    private static List<Vector3> Shifts(MigratingCells parts) =>
        [
            .. parts
                .Corrected!.Bodies.ToArray()
                .Zip(parts.Naive!.Bodies.ToArray(), (corrected, naive) => corrected.Position - naive.Position),
        ];

    /// <summary>Half the L1 distance between the shares of cells and of mass in 24 x 24 unit squares.</summary>
    private static double Mismatch(Cells cells, Field density, Grid grid)
    {
        double[] excess = new double[24 * 24];
        static int Bin(Vector3 point) => Math.Min((int)(point.X + 12), 23) + 24 * Math.Min((int)(point.Y + 12), 23);
        foreach (var body in cells.Bodies)
        {
            excess[Bin(body.Position)] += 1.0 / cells.Count;
        }

        foreach (var (index, value) in density.ToArray().Index())
        {
            excess[Bin(grid.CentreOf(new Voxel(index % grid.X.Voxels, index / grid.X.Voxels)))] -=
                value * grid.VoxelVolume;
        }

        return excess.Sum(Math.Abs) / 2;
    }

    private static void Valleys(CheckContext check)
    {
        using var run = Run(check, new() { Cells = 100_000 }, out var parts);
        check.Expect("excess distance", run.Measure("excess_distance"), 0.516, 0.025, Paper);
        check.Expect("naive distance", run.Measure("naive_distance"), 1.885, 0.025, Computed);
        check.Expect("corrected distance", run.Measure("corrected_distance"), 2.87, 0.035, Computed);
        check.Expect("naive mean square", run.Measure("naive_mean_square"), 4.35, 0.12, Computed);
        check.Expect("corrected mean square", run.Measure("corrected_mean_square"), 10.93, 0.2, Computed);
        check.Expect(
            "naive mismatch with the density",
            Mismatch(parts.Naive!, parts.Density!, run.Model.Grid),
            0.46,
            0.03,
            Computed
        );
        check.ExpectBetween(
            "corrected mismatch with the density",
            Mismatch(parts.Corrected!, parts.Density!, run.Model.Grid),
            0,
            0.04,
            Computed
        );
        ExpectDensity(check, run, parts.Density!, meanSquare: 11.00);
    }

    private static void DensityAlone(CheckContext check, int grid, double meanSquare)
    {
        using var run = Run(check, new() { Cells = 1, Grid = grid }, out var parts);
        ExpectDensity(check, run, parts.Density!, meanSquare);
    }

    private static void ExpectDensity(CheckContext check, Simulation run, Field density, double meanSquare)
    {
        check.Expect("the density's mean square", run.Measure("density_mean_square"), meanSquare, 0.03, Computed);
        check.Expect("its mass", density.Total(), 1, 1e-10, Analytic);
        check.ExpectNotNegative("the density", [density.Min()]);
    }

    private void PowerLaw(CheckContext check)
    {
        using var run = Run(check, scenario.Preset("independent-noise") with { SharedNoise = true }, out var parts);
        check.Expect(
            "excess distance, to which a and b are fitted",
            run.Measure("excess_distance"),
            0.076,
            0.005,
            Paper
        );
        check.Expect("naive distance", run.Measure("naive_distance"), 0.0601, 0.0005, Computed);
        check.Expect("corrected distance", run.Measure("corrected_distance"), 0.0646, 0.0005, Computed);
        var shifts = Shifts(parts);
        check.Expect(
            "corrected cells that are not ahead of their twins",
            shifts.Count(shift => shift.X <= 0 || shift.Y <= 0),
            0,
            0,
            Computed
        );
        check.Expect("their mean lead", shifts.Average(shift => (shift.X + shift.Y) / 2.0), 0.00781, 0.0001, Computed);
        check.Expect(
            "cells that escape",
            run.Measure("naive_escaped") + run.Measure("corrected_escaped"),
            0,
            0,
            Computed
        );
    }

    private void ConstantDiffusivity(CheckContext check)
    {
        using var run = Run(check, scenario.Preset("shared-noise") with { Exponent = 0 }, out var parts);
        check.Expect("largest distance between twins", Shifts(parts).Max(shift => shift.Length()), 0, 1e-6, Analytic);
    }

    /// <summary>Naive cells settle to a density in proportion to 1 / (1 + e sin(x + y)).</summary>
    private void FullTensor(CheckContext check)
    {
        using var run = Run(check, scenario.Preset("well-mixed"), out _);
        check.Expect("corrected mean of sin(x + y)", run.Measure("corrected_mean_wave"), 0, 0.02, Analytic);
        check.Expect("naive mean of sin(x + y)", run.Measure("naive_mean_wave"), -0.5, 0.02, Analytic);
    }
}
