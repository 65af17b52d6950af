using Angio.Fields;

namespace Angio.Tests;

/// <summary>Every method for fields, with its default options.</summary>
internal static class Steppers
{
    public static readonly string[] WithErrorControl = ["splitting", "runge-kutta", "rosenbrock", "strang", "imex"];

    public static readonly string[] All = [.. WithErrorControl, "backward-euler", "newton"];

    public static Stepper Named(string name) =>
        name switch
        {
            "splitting" => new Splitting(),
            "runge-kutta" => new RungeKutta(),
            "rosenbrock" => new Rosenbrock(),
            "strang" => new StrangSplitting(),
            "imex" => new ImexRungeKutta(),
            "backward-euler" => new BackwardEuler(),
            _ => new NewtonImplicit(),
        };
}
