using System.Globalization;

namespace Angio.Scenarios;

/// <summary>Comparisons with PhysiCell's own answers, which are not shipped, and with an exact solution.</summary>
internal sealed class PhysiCellChecks(PhysiCell scenario)
{
    public IEnumerable<Check> All =>
        [
            new("oxygen without cells", OxygenFollowsItsRecurrence),
            Answers("single-cells", maxTime: 1440, interval: 60, runs: 1),
            Answers("contacts", maxTime: 60, interval: 6, runs: 1),
            Answers("template", maxTime: 4320, interval: 1440, runs: 32) with
            {
                Slow = true,
            },
            Answers("asymmetric-division", maxTime: 1440, interval: 360, runs: 64) with
            {
                Slow = true,
            },
            Answers("immune-function", maxTime: 360, interval: 60, runs: 64) with
            {
                Slow = true,
            },
            Answers("rules-sample", maxTime: 240, interval: 60, runs: 8) with
            {
                Slow = true,
            },
            Answers("large-3d", maxTime: 10, interval: 10, runs: 1) with
            {
                Slow = true,
            },
        ];

    // An even field that nothing holds is divided by 1 + rate dt / 2 in each of a sub-step's two sweeps.
    private void OxygenFollowsItsRecurrence(CheckContext check)
    {
        var changes = FileParameters
            .None.With("substrate.oxygen.diffusion_coefficient", 0)
            .With("cell.tumour.secretion.oxygen.uptake_rate", 0)
            .With("substrate.oxygen.decay_rate", 0.3);
        using var simulation = scenario.Start(new PhysiCellSettings { Changes = changes }, check.Options);
        simulation.Run(until: 10);
        check.Expect(
            "least",
            simulation.Measure("min_oxygen"),
            38 * Math.Pow(1 + 0.3 * 0.01 / 2, -2000),
            1e-10,
            Origin.Analytic
        );
    }

    private Check Answers(string project, double maxTime, double interval, int runs) => new(project, check =>
        {
            var settings = new PhysiCellSettings
            {
                SettingsFile = check.DataFile($"physicell/{project}/config/PhysiCell_settings.xml"),
                MaxTime = maxTime,
                SaveInterval = interval,
            };
            string[][] rows =
            [
                .. File.ReadLines(check.DataFile($"physicell/{project}/expected.csv"))
                    .Skip(1)
                    .Select(line => line.Split(',')),
            ];
            double[] means = new double[rows.Length];
            for (ulong seed = 1; seed <= (ulong)runs; seed++)
            {
                using var simulation = scenario.Start(settings, check.Options with { Seed = seed });
                simulation.Run();
                foreach (var (index, row) in rows.Index())
                {
                    means[index] += simulation.Series[row[1]][(int)Math.Round(Number(row[0]) / interval)] / runs;
                }
            }

            foreach (var (row, mean) in rows.Zip(means))
            {
                check.Expect($"{row[1]} at {row[0]} min", mean, Number(row[2]), Number(row[3]), Origin.Computed);
            }
        });

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
