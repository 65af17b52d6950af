namespace Angio.Scenarios;

/// <summary>
/// Runs a model of PhysiCell 1.14.2 from its own settings, rules and cells. Its parts are a field for each substrate, under the XML's name, the
/// population "cells" of <see cref="PhysiCellState"/>, and a number "custom:NAME" for each of its custom data.
/// </summary>
[Scenario(
    "physicell",
    "A PhysiCell model, from its own XML, rules and cells",
    Source = "Ghaffarizadeh et al., PLoS Comput. Biol. (2018), doi:10.1371/journal.pcbi.1005991"
)]
public sealed class PhysiCell : Scenario<PhysiCellSettings>
{
    /// <inheritdoc/>
    protected override IEnumerable<Check> Checks => new PhysiCellChecks(this).All;

    /// <inheritdoc/>
    protected override void Compose(Model model, PhysiCellSettings settings)
    {
        var project = new Project(model, settings);
        var tissue = new ProjectTissue(model, project);
        ProjectMeasures.Add(model, project, tissue);
        if (project.WritesOutput)
        {
            model.Output("output", project.Clocks.SaveInterval, new MultiCellOutput(model, project, tissue).Write);
        }

        model.Initially(() => project.Document.Notes.ForEach(model.Notice));
    }
}

/// <summary>The parameters of <see cref="PhysiCell"/>.</summary>
public record PhysiCellSettings
{
    /// <summary>The project's XML; unset for a small built-in example.</summary>
    [Parameter(Initial = true)]
    public string? SettingsFile { get; init; }

    /// <summary>The end of the run; unset for the XML's.</summary>
    [Parameter("min", Min = 0)]
    public double? MaxTime { get; init; }

    /// <summary>The time between rows of the series, and between PhysiCell's saves; unset for the XML's.</summary>
    [Parameter("min", Above = 0)]
    public double? SaveInterval { get; init; }

    /// <summary>Whether to write PhysiCell's own files to output/ in the run's folder; unset to follow the XML.</summary>
    [Parameter(Name = "physicell_output")]
    public bool? PhysiCellOutput { get; init; }

    /// <summary>Whether to run although the XML has user parameters, which only C++ can use.</summary>
    [Parameter]
    public bool IgnoreCustomCode { get; init; }

    /// <summary>Behaviours, with commas between them, that a scenario which includes this one sets in each cell. Each becomes a number of that name.</summary>
    [Parameter(Initial = true)]
    public string? OwnBehaviours { get; init; }

    /// <summary>Changes to the numbers of the XML and the rules, by the names that <c>angio describe</c> lists.</summary>
    public FileParameters Changes { get; init; } = FileParameters.None;
}
