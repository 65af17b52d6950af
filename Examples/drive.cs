#:package Angio.Scenarios@0.1.0
#:property PublishAot=false
using Angio;
using Angio.Agents;
using Angio.Fields;
using Angio.Scenarios;

var scenario = new VascularTumour();
using var grown = scenario.Start(scenario.Preset("quick") with { Days = 3 }, new SimulationOptions { Seed = 7 });
grown.Run(until: 2 * 1440);

var tumour = grown.Model.Find<Cells<StateMachine<TumourPhase>>>("tumour");
var nutrient = grown.Model.Find<Field>("nutrient");
Span<Body> bodies = tumour.Bodies;
ReadOnlySpan<float> middle = nutrient.Row<float>(j: 30, k: 30);
Console.WriteLine(
    $"{bodies.Length} cells; the first is {tumour.States[0].State}; nutrient at the centre is {middle[30]}"
);

grown.Save("day-2.angio");
using var fork = scenario.Load("day-2.angio", settings => settings with { NutrientUptake = 0 });
fork.Run();
Console.WriteLine($"Without uptake, {fork.Measure("hypoxic")} cells are hypoxic on day 3");
