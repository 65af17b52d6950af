namespace Angio.Fields;

/// <summary>The equations of one step of the theta method: u - u_old - dt (theta R(u) + (1 - theta) R(u_old)) = 0.</summary>
internal interface INewtonEquations
{
    /// <summary>Takes the present state as the old one.</summary>
    void Begin(double explicitPart, double implicitPart);

    /// <summary>Evaluates the residuals at the present iterate, and gives their 2-norm and the iterate's.</summary>
    (double Residual, double Size) Evaluate();

    /// <summary>Adds Newton's correction for the last residuals, and says whether it found one.</summary>
    bool Correct();

    /// <summary>Keeps the iterate, or returns to the old state.</summary>
    void End(bool accepted);
}

/// <summary>The iteration and step control of <see cref="NewtonImplicit"/>.</summary>
internal sealed class NewtonMarch(NewtonImplicit method, Field first)
{
    private const int MostHalvings = 20;
    private readonly Saved<Progress> _progress = first.Owner.Model.State(
        $"newton/{first.Name}",
        new Progress(double.PositiveInfinity, 0, 0, 0)
    );
    private readonly double _tolerance = method.Tolerance ?? (first.Layout.IsDouble ? 1e-10 : 1e-5);

    public Progress SoFar => _progress.Value;

    /// <summary>Takes one step of at most this length, and gives its length.</summary>
    public double Advance(INewtonEquations equations, double left)
    {
        ref var progress = ref _progress.Value;
        while (true)
        {
            // Rounding in the times must not leave a sliver for another sub-step.
            double dt = Math.Min(progress.Step, method.LongestStep);
            dt = dt > left * (1 - 1e-9) ? left : dt;
            bool converged = Converges(equations, dt, ref progress);
            equations.End(converged);
            if (converged)
            {
                progress = progress with { Step = 2 * progress.Step, Accepted = progress.Accepted + 1 };
                return dt;
            }

            progress = progress with { Step = dt / 2, Rejected = progress.Rejected + 1 };
            if (dt < Math.ScaleB(Math.Min(method.LongestStep, first.Owner.Model.Dt), -MostHalvings))
            {
                throw new SimulationException(
                    FormattableString.Invariant(
                        $"Newton's method for '{first.Name}' did not converge, even with a step of {dt:G3}. Loosen its tolerance, allow more iterations, or check the terms for a division by zero."
                    )
                );
            }
        }
    }

    private bool Converges(INewtonEquations equations, double dt, ref Progress progress)
    {
        equations.Begin((1 - method.Theta) * dt, method.Theta * dt);
        var (residual, size) = equations.Evaluate();
        for (
            int iteration = 0;
            iteration < method.MaxIterations && double.IsFinite(residual) && equations.Correct();
            iteration++
        )
        {
            progress.Iterations++;
            (residual, size) = equations.Evaluate();
            if (double.IsFinite(residual + size) && residual <= method.AbsoluteTolerance + _tolerance * size)
            {
                return true;
            }
        }

        return false;
    }

    public record struct Progress(double Step, long Accepted, long Rejected, long Iterations);
}
