using static Angio.Expr;

namespace Angio.Fields;

/// <summary>Accepts or repeats sub-steps by their estimated error. See Hairer, Norsett and Wanner, Solving Ordinary Differential Equations I, section II.4.</summary>
internal sealed class ErrorControl
{
    private const int MostAttempts = 30;
    private readonly Field[] _fields;
    private readonly Integrator _integrator;
    private readonly Saved<double> _next;
    private readonly Kernel _keep;
    private readonly Kernel _restore;
    private readonly Func<double> _error;

    public ErrorControl(Field[] fields, Integrator integrator, double tolerance)
    {
        var owner = fields[0].Owner;
        (_fields, _integrator, _next) = (fields, integrator, owner.NextSteps[fields[0]]);
        Field[] kept = [.. fields.Select(u => owner.Temporary($"{u.Name} (kept)", u.Layout))];
        _keep = new Kernel([.. kept.Zip(fields, (copy, u) => (copy, (Expr)u))]);
        _restore = new Kernel([.. kept.Zip(fields, (copy, u) => (u, (Expr)copy))]);
        _error = Kernel.Largest(
            owner,
            fields
                .Select((u, n) => Abs(integrator.Error(n)) / (tolerance * (1 + Min(Abs(u), Abs(kept[n])))))
                .Aggregate(Max)
        );
    }

    /// <summary>Takes one sub-step of at most this length, and gives the length taken.</summary>
    public double Advance(double time, double longest)
    {
        _keep.Run();
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            double dt = _next.Value > 0 ? Math.Min(_next.Value, longest) : longest;
            _integrator.Advance(time, dt);
            double error = _error(),
                factor = Math.Max(0.9 * Math.Pow(error, -1.0 / _integrator.ErrorOrder), 0.2);

            // A sub-step that was cut short for another reason is no ground for shortening the next.
            _next.Value = Math.Min(dt * factor, Math.Max(4 * dt, _next.Value));
            if (error <= 1)
            {
                return dt;
            }

            _fields[0].Owner.Finish(_fields);
            _restore.Run();
        }

        throw new SimulationException(
            $"No sub-step keeps the error of '{_fields[0].Name}' within the tolerance. Loosen it, or use double precision."
        );
    }
}
