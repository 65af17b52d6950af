using CsCheck;

namespace Angio.Tests;

internal static class Models
{
    public static readonly SimulationOptions Managed = new() { Device = "cpu", Threads = 2 };

    /// <summary>Starts a model, with steps of 1 unless it sets its own clock, and hands back what it made.</summary>
    public static Simulation Start<T>(Func<Model, T> compose, out T made, SimulationOptions options = null)
    {
        T result = default;
        var simulation = Simulation.Start(
            model => result = compose(model.Clock(step: 1, until: 10)),
            options ?? Managed
        );
        made = result;
        return simulation;
    }

    /// <summary>Runs a model in a box to its end, and reads what its composition returned.</summary>
    public static T Run<T>(
        double step,
        double until,
        Func<Model, Func<T>> compose,
        Grid grid = null,
        SimulationOptions options = null,
        Precision precision = Precision.Single
    )
    {
        using var simulation = Start(
            model => compose(model.Space(grid ?? Grid.Cube(200, 4), precision).Clock(step, until).RecordEvery(until)),
            out var read,
            options
        );
        simulation.Run();
        return read();
    }

    /// <summary>The message with which a model is refused, as it is composed or as it runs.</summary>
    public static string Refusal(Action<Model> compose)
    {
        var error = Record.Exception(() => Run<int>(1, 10, model =>
            {
                compose(model);
                return () => 0;
            }));
        Assert.True(error is InputException or SimulationException, $"{error}");
        return error.Message;
    }

    /// <summary>Tries a property on the same generated cases every time. CsCheck's own seed fixes only the first.</summary>
    public static void ForAll<T>(this Gen<T> generator, int cases, Action<T> property)
    {
        for (uint number = 1; number <= cases; number++)
        {
            generator.Sample(property, seed: new PCG(number, 2026).ToString(), iter: 1, threads: 1);
        }
    }
}
