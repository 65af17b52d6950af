namespace Angio.Fields;

/// <summary>
/// Solves diffusion, decay and reactions together, for one field after another in the order given, by multigrid-preconditioned conjugate gradients.
/// It suits fields that are stiff, with a sink that varies from voxel to voxel. A field's own <see cref="DiffusionScheme"/> plays no part.
/// </summary>
public abstract class ImplicitStepper : Stepper
{
    private protected ImplicitStepper()
    {
    }

    /// <summary>The residual at which a solve stops, relative to the right side; 1e-6 by default.</summary>
    public double Tolerance { get; init => field = Require.Positive(value, nameof(Tolerance)); } = 1e-6;

    /// <summary>Whether values below zero, which the solver's remaining error leaves where a field is nearly absent, are set to zero.</summary>
    public bool NonNegative { get; init; }

    /// <summary>Coarse levels below this size stay on the host, where they take less time than starting a kernel on a device does.</summary>
    internal long VoxelsWorthADevice { get; init; } = 16384;

    /// <summary>Told the iterations that each solve took.</summary>
    internal Action<int>? Solved { get; init; }
}

/// <summary>One backward Euler step, stable at any length. A reaction that is not linear in its own field is linearised about the old values.</summary>
public sealed class BackwardEuler : ImplicitStepper
{
    internal override Action<Tick> Prepare(Field[] fields)
    {
        var solvers = fields.Select(field => new EllipticSolver(field, this)).ToList();
        return tick => solvers.ForEach(solver => solver.Solve(1 / tick.Dt));
    }
}

/// <summary>
/// Sets fields to their steady state, for fields that settle much faster than agents change. Where their terms are nonlinear or coupled,
/// it solves again and again until they stop changing.
/// </summary>
public sealed class SteadyState : ImplicitStepper
{
    private const int MostRounds = 200;

    internal override Action<Tick> Prepare(Field[] fields)
    {
        var solvers = fields.Select(field => new EllipticSolver(field, this)).ToList();
        var watched = fields.Where(field => !IsSettledAtOnce(field, fields)).Select(Watch).ToList();
        return _ =>
        {
            for (int round = 0; round < MostRounds; round++)
            {
                watched.ForEach(watch => watch.Before.Run());
                solvers.ForEach(solver => solver.Solve(inertia: 0));
                if (watched.TrueForAll(watch => watch.HasSettled()))
                {
                    return;
                }
            }

            throw new SimulationException($"'{fields[0].Name}' did not settle in {MostRounds} rounds, and may have no steady state. Use BackwardEuler instead.");
        };
    }

    // Even a linear term may be growth, which the solver takes at the old values, so any use of a solved field needs watching.
    private static bool IsSettledAtOnce(Field field, Field[] solved) =>
        !Algebra.Symbols(field.Reaction).Any(symbol => Neighbour.Of(symbol) is { } read && solved.Contains(read.Field));

    private (Kernel Before, Func<bool> HasSettled) Watch(Field field)
    {
        var kept = field.Owner.Temporary($"{field.Name} (solver)", field.Layout);
        Kernel remember = new((kept, field)), compare = new((kept, kept - field));
        return (remember, HasSettled);

        bool HasSettled()
        {
            compare.Run();
            double change = field.Backend.Dot(kept, kept), allowed = Math.Max(10 * Tolerance, field.Layout.IsDouble ? 1e-14 : 1e-6);
            remember.Run();
            return change <= allowed * allowed * field.Backend.Dot(kept, kept);
        }
    }
}
