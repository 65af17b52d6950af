using Angio.Scenarios;

namespace Angio.Tests;

/// <summary>What every built-in scenario must do. A new one is picked up by its attribute.</summary>
public class EveryScenarioTests
{
    private static readonly ScenarioCatalogue BuiltIn = new(typeof(VascularTumour).Assembly);

    public static IEnumerable<object[]> OnEachBackend =>
        from scenario in BuiltIn.All
        from backend in (string[])["cpu", "opencl"]
        select new object[] { scenario.Name, backend };

    public static TheoryData<string> Names => [.. BuiltIn.All.Select(scenario => scenario.Name)];

    /// <summary>A therapy is stopped just past its middle, a day or two after it begins; any other scenario early on.</summary>
    [SkippableTheory]
    [MemberData(nameof(OnEachBackend))]
    public void GivesTheSameBitsForAnyThreadCountAndAcrossAResume(string name, string backend)
    {
        using var folder = new TempFolder();
        var setup = BuiltIn.Find(name).Configure(null);
        using var unbroken = Simulation.Open(setup.Compose, setup, Machine.On(backend, threads: 1), null);
        long whole = unbroken.Model.Timer.StepAt(unbroken.Model.End),
            length = name.EndsWith("therapy", StringComparison.Ordinal) ? whole : Math.Min(whole, 20);
        long stop = length * 55 / 100,
            end = length * 70 / 100;
        unbroken.Step(end);
        using (var first = Simulation.Open(setup.Compose, setup, Machine.On(backend, threads: 2), null))
        {
            first.Step(stop);
            first.Save(folder["state"]);
        }

        using var checkpoint = CheckpointReader.Open(folder["state"]);
        var stored = Setup.Stored(setup.Scenario, checkpoint.Header);
        using var resumed = Simulation.Open(stored.Compose, stored, Machine.On(backend, threads: 5), checkpoint);
        resumed.Step(end - stop);
        Assert.Equal(unbroken.StateHash(), resumed.StateHash());
        Assert.All(unbroken.Series.Columns, column => Assert.Equal(unbroken.Series[column], resumed.Series[column]));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void HasChecksDescribedParametersAndPresetsThatCompose(string name)
    {
        var (scenario, docs) = (BuiltIn.Find(name), new DocComments());
        Assert.Contains(scenario.AllChecks, check => !check.Slow);
        Assert.All(scenario.Parameters.All, parameter => Assert.NotEmpty(docs.Summary(parameter.Property)));
        Assert.All(scenario.AllPresets, preset => Tool.Run("describe", name, "--preset", preset.Name).Succeeded());
    }

    /// <summary>A checkpoint opens only where its columns are the model's, so these may change only together with a migration.</summary>
    [Fact]
    public void EveryScenarioStoresTheColumnsOfFormat1()
    {
        string[] today =
        [
            .. from scenario in BuiltIn.All
            from preset in scenario.AllPresets
            let columns = scenario
                .Configure(preset.Name)
                .Described()
                .StoredColumns()
                .Select(column => $"{column.Name} {column.Layout.Signature}")
                .Order(StringComparer.Ordinal)
            select $"{scenario.Name} {preset.Name} {Convert.ToHexStringLower(System.IO.Hashing.XxHash3.Hash(System.Text.Encoding.UTF8.GetBytes(string.Join('\n', columns))))}",
        ];
        Assert.Empty(File.ReadAllLines(Machine.Sample("format-1/columns.txt")).Except(today));
    }

    [Fact]
    public void AStoredSweepAndSettingsOfFormat1GoOn()
    {
        using var folder = new TempFolder();
        string sample = Machine.Sample("format-1/sweep");
        foreach (string file in Directory.GetFiles(sample, "*", SearchOption.AllDirectories))
        {
            File.Copy(
                file,
                Path.Combine(
                    Directory
                        .CreateDirectory(Path.GetDirectoryName(folder[Path.GetRelativePath(sample, file)]))
                        .FullName,
                    Path.GetFileName(file)
                )
            );
        }

        Tool.Run(
                "sweep",
                "spheroid",
                "--config",
                Machine.Sample("format-1/settings.toml"),
                "--vary",
                "adhesion=0,0.4",
                "--steps",
                "2",
                "--replicas",
                "2",
                "--out",
                folder.Root
            )
            .Succeeded();
        Assert.Empty(
            File.ReadAllLines(Path.Combine(sample, "members.csv")).Except(File.ReadAllLines(folder["members.csv"]))
        );
        Assert.Equal(5, File.ReadAllLines(folder["members.csv"]).Length);
    }

    /// <summary>These folders were written by the first release, and are never regenerated.</summary>
    [Theory]
    [InlineData("vascular-tumour", "living")]
    [InlineData("combined-therapy", "mscs_docked")]
    [InlineData("msc-therapy", "mscs_docked")]
    [InlineData("spheroid", "cells")]
    public void AStoredRunOfFormat1OpensWholeAndGoesOn(string name, string measure)
    {
        using var folder = new TempFolder();
        string sample = Machine.Sample(Path.Combine("format-1", name));
        Tool.Run("resume", sample, "--out", folder["copy"], "--steps", Tool.Record(sample).Text("step")).Succeeded();
        Tool.AssertSameRun(sample, folder["copy"]);
        Tool.Run("resume", folder["copy"], "--steps", $"{Tool.Record(sample).GetProperty("step").GetInt32() + 5}")
            .Succeeded();
        Assert.InRange(Tool.Record(folder["copy"]).GetProperty("results").GetProperty(measure).GetDouble(), 1, 1e6);
    }
}
