namespace Angio.Agents;

/// <summary>
/// A drug in one well-mixed compartment: volume * dC/dt = infusion - clearance * C, with a jump at each bolus. It is solved exactly,
/// so a half-life may be far shorter than a step.
/// </summary>
public sealed class Plasma
{
    private readonly Model _model;
    private readonly string _name;
    private readonly double _volume;
    private readonly double _clearance;
    private readonly Saved<double> _concentration;
    private readonly Saved<double> _mean;
    private readonly List<Func<double>> _infusions = [];
    private readonly List<Course> _courses = [];
    private readonly List<(double Half, Saved<double> Mean)> _occupancies = [];

    internal Plasma(Model model, string name, double volume, double clearance)
    {
        (_model, _name, _volume, _clearance) = (model, name, Require.Positive(volume), Require.Positive(clearance));
        (_concentration, _mean) = (model.State<double>($"{name} concentration"), model.State<double>($"{name} mean"));
        model.Rule($"{name} plasma", Advance);
    }

    /// <summary>The concentration at the end of the latest step, in amount per volume.</summary>
    public double Concentration => _concentration.Value;

    /// <summary>The mean concentration over the latest step.</summary>
    public double MeanConcentration => _mean.Value;

    /// <summary>Adds an infusion, in amount per time. The rate is read once a step, so it may follow a schedule or a controller.</summary>
    public Plasma Infusing(Func<double> rate)
    {
        _model.RequireComposing();
        _infusions.Add(rate);
        return this;
    }

    /// <summary>Adds a bolus of an amount at a time, and again after each period. These times need not fall on steps.</summary>
    /// <param name="amount">The amount in each bolus.</param>
    /// <param name="first">The time of the first, in the scenario's unit.</param>
    /// <param name="period">The time between two.</param>
    /// <param name="count">How many there are.</param>
    public Plasma Injecting(double amount, double first, double period, int count = int.MaxValue)
    {
        _model.RequireComposing();
        _courses.Add(
            new Course(
                Require.NotNegative(amount),
                Require.NotNegative(first),
                Require.Positive(period),
                (int)Require.NotNegative(count)
            )
        );
        return this;
    }

    /// <summary>A function that gives the exact mean of C / (half + C) over the latest step: the share of its target that the drug binds.</summary>
    /// <param name="half">The concentration of half effect, IC50.</param>
    public Func<double> Occupancy(double half)
    {
        var mean = _model.State<double>($"{_name} occupancy {_occupancies.Count}");
        _occupancies.Add((Require.Positive(half), mean));
        return () => mean.Value;
    }

    private void Advance(Tick tick)
    {
        double steady =
            _infusions.Sum(rate => Require.NotNegative(rate(), $"The infusion rate of '{_name}'")) / _clearance;
        _mean.Value = 0;
        _occupancies.ForEach(occupancy => occupancy.Mean.Value = 0);

        double now = tick.Time,
            end = now + tick.Dt,
            slack = Clock.Slack * tick.Dt;
        foreach (
            var (time, amount) in _courses.SelectMany(course => course.Between(tick.Time - slack, end - slack)).Order()
        )
        {
            Relax(steady, Math.Max(time - now, 0), tick.Dt);
            (now, _concentration.Value) = (Math.Max(time, now), Concentration + amount / _volume);
        }

        Relax(steady, end - now, tick.Dt);
    }

    /// <summary>Advances over a stretch without a bolus, and adds its part to the step's means.</summary>
    private void Relax(double steady, double length, double step)
    {
        // 1 - exp(-x), in a form that keeps its digits for a drug that is cleared slowly.
        double rate = _clearance / _volume,
            before = Concentration,
            tanh = Math.Tanh(rate * length / 2),
            gone = 2 * tanh / (1 + tanh);
        double after = _concentration.Value = steady * gone + before * Math.Exp(-rate * length);
        _mean.Value += (steady * length + (before - steady) * gone / rate) / step;
        foreach (var (half, mean) in _occupancies)
        {
            mean.Value +=
                (steady * length + half / rate * Math.Log((half + before) / (half + after))) / (half + steady) / step;
        }
    }

    private readonly record struct Course(double Amount, double First, double Period, int Count)
    {
        public IEnumerable<(double Time, double Amount)> Between(double from, double until)
        {
            double end = Math.Min(Count, Math.Ceiling((until - First) / Period));
            for (double number = Math.Max(0, Math.Ceiling((from - First) / Period)); number < end; number++)
            {
                yield return (First + number * Period, Amount);
            }
        }
    }
}
