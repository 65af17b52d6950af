using static Angio.Expr;

namespace Angio.Fields;

/// <summary>
/// Solves (inertia + sink - D Laplacian) u = inertia u_old + source for one field, by conjugate gradients with a multigrid cycle
/// as the preconditioner, starting from the field's present values.
/// </summary>
internal sealed class EllipticSolver
{
    private const int MostIterations = 200;
    private readonly Field _u;
    private readonly ImplicitStepper _method;
    private readonly MultigridLevel _finest;
    private readonly Field _direction;
    private readonly Kernel _setUp;
    private readonly Kernel _turn;
    private readonly Kernel _apply;
    private readonly Kernel _advance;
    private readonly Kernel? _clip;
    private double _inertia;
    private double _factor;

    public EllipticSolver(Field u, ImplicitStepper method)
    {
        (_u, _method, _finest) = (u, method, new MultigridLevel(u, u.Layout, method.VoxelsWorthADevice));
        _direction = u.Owner.Temporary($"{u.Name} (solver)", u.Layout).WithWallsOfCorrectionTo(u);

        // The reaction, linearised about the present values. Only its losses are implicit, which keeps the matrix positive definite.
        var slope = u.Reaction.Derivative(u);
        var loss = Max(-slope, 0);
        var source = u.Reaction.IsAffineIn(u) ? u.Reaction.Substitute(symbol => symbol == u ? 0 : symbol) + Max(slope, 0) * u : u.Reaction + loss * u;
        Expr inertia = Varying(() => _inertia), factor = Varying(() => _factor), sink = inertia + u.DecayRate + loss, rightSide = inertia * u + source;
        var (residual, spare) = (_finest.Residual, _finest.Spare);
        _setUp = new Kernel((_finest.Sink, sink), (spare, rightSide), (residual, rightSide - _finest.Apply(u, sink)));
        _turn = new Kernel((_direction, _finest.Correction + factor * _direction));
        _apply = new Kernel((spare, _finest.Apply(_direction)));
        _advance = new Kernel((u, u + factor * _direction), (residual, residual - factor * spare));
        _clip = method.NonNegative ? new Kernel((u, Max(u, 0))) : null;
    }

    /// <param name="inertia">One over the step; 0 for the steady state.</param>
    public void Solve(double inertia)
    {
        var (backend, residual) = (_u.Backend, _finest.Residual);
        _inertia = inertia;
        _setUp.Run();
        double left = backend.Dot(residual, residual);

        // Where only fixed walls drive the field the right side is zero, and the first residual is the scale.
        double scale = Math.Max(left, backend.Dot(_finest.Spare, _finest.Spare)), enough = _method.Tolerance * _method.Tolerance * scale;
        if (!double.IsFinite(scale))
        {
            throw new SimulationException($"The terms of the field '{_u.Name}' are infinite or not a number. Check them for a division by zero.");
        }

        if (left > enough && !_finest.SpreadSink())
        {
            throw new SimulationException($"The field '{_u.Name}' has no single steady state, since nothing removes it. Give it decay, uptake or a fixed wall.");
        }

        int iterations = 0;
        for (double alignment = double.PositiveInfinity; !(left <= enough); iterations++)
        {
            if (iterations == MostIterations || double.IsNaN(left))
            {
                throw new SimulationException(FormattableString.Invariant(
                    $"The solver for the field '{_u.Name}' did not converge: after {iterations} iterations its relative residual is {Math.Sqrt(left / scale):G2}. Loosen the tolerance, or use double precision."));
            }

            _finest.Cycle();
            double next = backend.Dot(residual, _finest.Correction);
            (_factor, alignment) = (next / alignment, next);
            _turn.Run();
            _apply.Run();
            _factor = alignment / backend.Dot(_direction, _finest.Spare);
            _advance.Run();
            left = backend.Dot(residual, residual);
        }

        _clip?.Run();
        _method.Solved?.Invoke(iterations);
    }
}
