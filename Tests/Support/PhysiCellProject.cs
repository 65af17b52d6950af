using Angio.Scenarios;

namespace Angio.Tests;

/// <summary>A PhysiCell project in a folder of its own. Its types "a" and "b" neither move, cycle nor die unless they are told to.</summary>
internal sealed class PhysiCellProject : IDisposable
{
    private const string Still = """
        <cycle code="5"><phase_transition_rates><rate start_index="0" end_index="0">0</rate></phase_transition_rates></cycle>
        <death><model code="100"><death_rate>0</death_rate></model></death>
        <mechanics>
          <cell_cell_adhesion_strength>0</cell_cell_adhesion_strength>
          <cell_cell_repulsion_strength>0</cell_cell_repulsion_strength>
        </mechanics>
        """;

    public TempFolder Folder { get; } = new();

    /// <summary>The phenotype of type "a".</summary>
    public string A { get; init; } = "";

    /// <summary>The phenotype of type "b".</summary>
    public string B { get; init; } = "";

    /// <summary>What follows the phenotype of type "a".</summary>
    public string AfterA { get; init; } = "";

    public string Rules { get; init; } = "";

    public string RulesVersion { get; init; } = "3.0";

    public string Cells { get; init; } = "x,y,z,type\n0,0,0,a\n";

    public string Options { get; init; } = "";

    public string UserParameters { get; init; } = "";

    /// <summary>The settings' text.</summary>
    public string Xml =>
        $"""
            <PhysiCell_settings>
            <domain><x_min>-2000</x_min><x_max>2000</x_max><y_min>-2000</y_min><y_max>2000</y_max>
              <dx>2000</dx><dy>2000</dy><dz>20</dz><use_2D>true</use_2D></domain>
            <overall><max_time>60</max_time><dt_diffusion>0.1</dt_diffusion></overall>
            <save><full_data><interval>6</interval></full_data></save>
            <microenvironment_setup>
              <variable name="oxygen" ID="0"><initial_condition>10</initial_condition></variable>
              <options><track_internalized_substrates_in_each_agent>true</track_internalized_substrates_in_each_agent>{Options}</options>
            </microenvironment_setup>
            <cell_definitions>
              <cell_definition name="still" ID="0"><phenotype>{Still}</phenotype><custom_data><mark>1</mark></custom_data></cell_definition>
              <cell_definition name="a" ID="1"><phenotype>{A}</phenotype>{AfterA}</cell_definition>
              <cell_definition name="b" ID="2"><phenotype>{B}</phenotype></cell_definition>
            </cell_definitions>
            <initial_conditions><cell_positions type="csv" enabled="true"><folder>./config</folder><filename>cells.csv</filename></cell_positions></initial_conditions>
            <cell_rules><rulesets><ruleset protocol="CBHG" version="{RulesVersion}" format="csv" enabled="true">
              <folder>C:\Users\author\config</folder><filename>rules.csv</filename>
            </ruleset></rulesets></cell_rules>
            <user_parameters>{UserParameters}</user_parameters>
            </PhysiCell_settings>
            """;

    /// <summary>2,500 cells of type "a", far apart.</summary>
    public static string Singles => OnLattice((x, y) => $"{x},{y},0,a");

    /// <summary>The same, each with one neighbour of type "b".</summary>
    public static string Pairs => OnLattice((x, y) => $"{x},{y},0,a\n{x + 15},{y},0,b");

    /// <summary>Writes the files, and gives the path of the settings.</summary>
    public string Write(string xml = null)
    {
        Directory.CreateDirectory(Folder["config"]);
        Folder.Write("config/cells.csv", Cells);
        Folder.Write("config/rules.csv", Rules);
        return Folder.Write("config/settings.xml", xml ?? Xml);
    }

    public Simulation Run(double until)
    {
        var simulation = new PhysiCell().Start(
            new PhysiCellSettings { SettingsFile = Write(), MaxTime = until },
            Models.Managed
        );
        simulation.Run();
        return simulation;
    }

    public double Measure(string name, double at)
    {
        using var simulation = Run(at);
        return simulation.Measure(name);
    }

    public Outcome Command(string command, string folder, params string[] options) =>
        Tool.Run([
            command,
            "physicell",
            "--set",
            $"settings_file={Write()}",
            "--out",
            Folder[folder],
            "--snapshot-every",
            "never",
            .. options,
        ]);

    public void Dispose() => Folder.Dispose();

    private static string OnLattice(Func<int, int, string> row) =>
        "x,y,z,type\n"
        + string.Join(
            '\n',
            Enumerable.Range(0, 2500).Select(place => row(place % 50 * 70 - 1750, place / 50 * 70 - 1750))
        );
}
