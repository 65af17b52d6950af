using static Angio.Expr;

namespace Angio.Fields;

/// <summary>Accepts or repeats sub-steps by their estimated error. See Hairer, Norsett and Wanner, Solving Ordinary Differential Equations I, section II.4.</summary>
internal sealed class ErrorControl
{
    private const int MostAttempts = 30;

    // A field that has fallen below this share of its peak is no longer followed in proportion.
    private const double Spent = 1e-3;

    // A field that starts from nothing has no size to measure its error against, so it gets a first sub-step of this share of the step,
    // and of the time that the fastest reaction takes.
    private const double FirstShare = 1e-3;
    private const double GentleStep = 0.01;

    // An overdraft below this share of the allowed error is cleared, and a deeper one is refused.
    private const double SlightOverdraft = 1e-3;

    // Rounding is no longer relative to the value near the end of single precision's range.
    private const double SmallestSize = 1e-30;

    private readonly Field[] _fields;
    private readonly Integrator _integrator;
    private readonly Memory _memory;
    private readonly double _tolerance;
    private readonly bool _isControlled;
    private readonly Kernel _keep;
    private readonly Kernel _restore;
    private readonly Func<double> _error;
    private readonly Func<double> _fastestRate;
    private readonly Func<double>[] _largest;
    private readonly Overdraft[] _overdrafts;
    private readonly double[] _sizesBefore;
    private readonly double[] _sizes;

    public ErrorControl(Field[] fields, Integrator integrator, double tolerance, Stepping stepping)
    {
        var owner = fields[0].Owner;
        _fields = fields;
        _integrator = integrator;
        _memory = owner.ControlMemories[fields[0]];
        _tolerance = tolerance;
        _isControlled = stepping == Stepping.Controlled;
        _fastestRate = Kernel.Largest(owner, fields.Select(u => Transport.ReactionLoss(u, fields)).Aggregate(Max));
        _sizesBefore = new double[fields.Length];
        _sizes = [.. fields.Select(_ => 1.0)];
        _largest = _isControlled ? [.. fields.Select(u => Kernel.Largest(owner, u))] : [];
        _overdrafts = _isControlled ? [.. fields.Select(u => new Overdraft(u))] : [];

        Field[] kept = [.. fields.Select(u => owner.Temporary($"{u.Name} (kept)", u.Layout))];
        _keep = new Kernel([.. kept.Zip(fields, (copy, u) => (copy, (Expr)u))]);
        _restore = new Kernel([.. kept.Zip(fields, (copy, u) => (u, (Expr)copy))]);
        Expr Allowed(Field u, int n) => tolerance * (Varying(() => _sizes[n]) + Min(Abs(u), Abs(kept[n])));
        _error = Kernel.Largest(
            owner,
            fields.Select((u, n) => Abs(integrator.Error(n)) / Allowed(u, n)).Aggregate(Max)
        );
    }

    /// <summary>Takes one sub-step of at most this length, and gives the length taken.</summary>
    public double Advance(double time, double longest)
    {
        _keep.Run();
        NoteStart();
        ref double next = ref _memory.NextStep.Value;
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            double dt = next > 0 ? Math.Min(next, longest) : longest;
            _integrator.Advance(time, dt);
            FindSizes(dt);
            double error = Math.Max(_error(), DeepestOverdraft());
            double factor = double.MaxNumber(0.9 * Math.Pow(error, -1.0 / _integrator.ErrorOrder), 0.2);

            // A sub-step that was cut short for another reason is no ground for shortening the next.
            next = Math.Min(dt * factor, Math.Max(4 * dt, next));
            if (error <= 1)
            {
                Array.ForEach(_overdrafts, static overdraft => overdraft.Clear());
                return dt;
            }

            _fields[0].Owner.Finish(_fields);
            _restore.Run();
        }

        throw new SimulationException(
            $"No sub-step keeps the error of '{_fields[0].Name}' within the tolerance. Loosen it, or use double precision."
        );
    }

    private void NoteStart()
    {
        var peaks = _memory.Peaks.Items;
        if (peaks.Count != _largest.Length)
        {
            _memory.Peaks.Reset(_largest.Length);
        }

        for (int n = 0; n < _largest.Length; n++)
        {
            _sizesBefore[n] = _largest[n]();
            peaks[n] = Math.Max(peaks[n], _sizesBefore[n]);
            _overdrafts[n].Look();
        }
    }

    private void FindSizes(double dt)
    {
        for (int n = 0; n < _largest.Length; n++)
        {
            double before = Math.Max(_sizesBefore[n], Spent * _memory.Peaks.Items[n]);
            bool isStarting =
                before == 0 && dt <= FirstShare * _fields[n].Owner.Model.Dt && dt * _fastestRate() <= GentleStep;
            _sizes[n] = isStarting ? 1 / SmallestSize : Math.Max(Math.Max(before, _largest[n]()), SmallestSize);
        }
    }

    private double DeepestOverdraft()
    {
        double deepest = 0;
        for (int n = 0; n < _overdrafts.Length; n++)
        {
            deepest = Math.Max(deepest, _overdrafts[n].Depth() / (SlightOverdraft * _tolerance * _sizes[n]));
        }

        return deepest;
    }

    /// <summary>What is checkpointed: the sub-step to try next, and the largest magnitude that each field has had.</summary>
    public sealed class Memory(Model model, string system)
    {
        public Saved<double> NextStep { get; } = model.State($"{system}/next step", 0.0);

        public SavedList<double> Peaks { get; } =
            model.Store(new SavedList<double>($"{system}/peaks") { IsAddedLater = true });
    }
}
