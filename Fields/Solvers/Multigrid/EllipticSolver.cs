using static Angio.Expr;

namespace Angio.Fields;

/// <summary>
/// Solves inertia (u - old) = diffusion + reaction for one field, linearised about its present values, by conjugate gradients with a multigrid cycle
/// as the preconditioner. Varying diffusivities and walls, and the off-diagonal part of a tensor, are taken at the present values,
/// so that solving again and again converges on the whole equation.
/// </summary>
internal sealed class EllipticSolver
{
    private readonly ImplicitStepper _method;
    private readonly KrylovSolver _krylov;
    private readonly Kernel _setUp;
    private readonly Kernel? _clip;
    private double _inertia;

    /// <param name="u">The field to find.</param>
    /// <param name="method">The tolerance and other options.</param>
    /// <param name="old">The values from which a step starts; by default the present ones.</param>
    /// <param name="reacts">Whether reactions and decay are part of the equation.</param>
    public EllipticSolver(Field u, ImplicitStepper method, Expr? old = null, bool reacts = true)
    {
        if (u.Walls.ToArray().Any(wall => wall.Inset > 0))
        {
            throw new InvalidOperationException(
                $"'{u.Name}' has a wall that an implicit solver cannot take. Use the RungeKutta stepper."
            );
        }

        var finest = new MultigridLevel(u, u.Layout, method.VoxelsWorthADevice);
        (_method, _krylov) = (
            method,
            new KrylovSolver(
                [u],
                x => [finest.Apply(x[0])],
                symmetric: true,
                (finest.Residual, finest.Correction, finest.Spare)
            )
        );

        // The reaction, linearised about the present values. Only its losses are implicit, which keeps the matrix positive definite.
        var reaction = reacts ? u.Reaction : 0;
        var slope = reaction.Derivative(u);
        var loss = Max(-slope, 0);
        var source = reaction.IsAffineIn(u)
            ? reaction.Substitute(symbol => symbol == u ? 0 : symbol) + Max(slope, 0) * u
            : reaction + loss * u;
        Expr inertia = Varying(() => _inertia),
            sink = inertia + (reacts ? u.DecayRate : 0) + loss,
            rightSide = inertia * (old ?? u) + source;
        var residual = rightSide - (u.DiffusesPlainly ? finest.Apply(u, sink) : sink * u - Transport.Diffusion(u));
        var diffusivities = finest
            .Diffusivities.Index()
            .DistinctBy(entry => entry.Item)
            .Select(entry => (entry.Item, Transport.Diffusivity(u, entry.Index, entry.Index)));
        _setUp = new Kernel([
            (finest.Sink, sink),
            (finest.Spare, rightSide),
            (finest.Residual, residual),
            .. diffusivities,
        ]);
        _clip = method.NonNegative ? new Kernel((u, Max(u, 0))) : null;

        var coupling =
            method.MultigridAbove > 0 ? Kernel.Largest(u.Owner, finest.Coupling) : () => double.PositiveInfinity;
        Action scale = new Kernel((finest.Correction, finest.Residual / (finest.Sink + finest.Coupling))).Run,
            cycle = finest.Cycle;
        _krylov.Starting = () =>
            _krylov.Precondition =
                coupling() < method.MultigridAbove * _inertia ? scale
                : finest.SpreadCoefficients() ? cycle
                : throw new SimulationException(
                    $"The field '{u.Name}' has no single steady state, since nothing removes it. Give it decay, uptake or a fixed wall."
                );
    }

    /// <summary>Gives the iterations that it took.</summary>
    /// <param name="inertia">One over the step; 0 for the steady state.</param>
    public int Solve(double inertia)
    {
        _inertia = inertia;
        _setUp.Run();
        int iterations = _krylov.Solve(_method.Tolerance);
        _clip?.Run();
        _method.Solved?.Invoke(iterations);
        return iterations;
    }
}
