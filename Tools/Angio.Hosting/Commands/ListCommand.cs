using System.CommandLine;

namespace Angio.Hosting;

internal static class ListCommand
{
    public static Command Create(Terminal terminal, ScenarioCatalogue scenarios)
    {
        var options = new Options();
        var command = new Command("list", "List the scenarios.") { options.Json, options.Plugin };
        command.SetAction(parsed =>
        {
            var all = options.Scenarios(parsed, scenarios).All;
            if (parsed.GetValue(options.Json))
            {
                terminal.Json(json =>
                    json.Array(null, all, s =>
                        json.Members(("name", s.Name), ("summary", s.Declared.Summary), ("source", s.Declared.Source))
                    )
                );
            }
            else
            {
                terminal.Table(all.Select(scenario => new[] { scenario.Name, scenario.Declared.Summary }));
            }
        });
        return command;
    }
}
