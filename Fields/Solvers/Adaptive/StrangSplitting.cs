namespace Angio.Fields;

/// <summary>
/// Half a sub-step of taxis and advection by <see cref="RungeKuttaMethod.Ssp32"/>, a whole one of diffusion and reactions by <see cref="RosenbrockMethod.Ros2"/>,
/// and the other half; of second order. Its sub-steps are four times as long as those of <see cref="Rosenbrock"/>. A tolerance controls the middle part only.
/// </summary>
public sealed class StrangSplitting : AdaptiveStepper
{
    private protected override Integrator Integrator(Field[] fields) => new Stages(fields);

    private sealed class Stages(Field[] fields) : Integrator(fields)
    {
        private readonly RosenbrockStages _rest = new(fields, RosenbrockMethod.Ros2, u =>
            Transport.Diffusion(u) + Transport.Reaction(u)
        );
        private readonly ExplicitStages? _drift = Array.FindAll(fields, u => u.Drifts) is { Length: > 0 } drifting
            ? new(drifting, RungeKuttaMethod.Ssp32, Transport.Drift, Transport.DriftLoss, estimatesError: false)
            : null;

        public override int ErrorOrder => _rest.ErrorOrder;

        public override double StableStep() => 2 * _drift?.StableStep() ?? double.PositiveInfinity;

        public override Expr Error(int n) => _rest.Error(n);

        protected override void RunStages(double time, double dt)
        {
            _drift?.Advance(time, dt / 2);
            _rest.Advance(time, dt);
            if (_drift is null)
            {
                return;
            }

            // The cues have changed, and may have become steeper.
            Owner.Now = time + dt / 2;
            double parts = Math.Max(1, Math.Ceiling(dt / 2 / _drift.StableStep()));
            if (!(parts < 1e6))
            {
                Owner.Finish(Fields);
                throw new SimulationException(
                    $"The cues of '{Array.Find(Fields, u => u.Drifts)!.Name}' blew up within one sub-step. Set a LongestStep or a Tolerance."
                );
            }

            for (int part = 0; part < parts; part++)
            {
                _drift.Advance(time + dt / 2 * (1 + part / parts), dt / 2 / parts);
            }
        }
    }
}
