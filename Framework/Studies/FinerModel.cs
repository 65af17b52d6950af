namespace Angio;

/// <summary>The ways in which a model is made finer.</summary>
internal enum Change
{
    Step,
    Grid,
    Precision,
}

/// <summary>
/// A scenario with one change. A parameter that makes the change is preferred, since the scenario may derive other numbers from it;
/// without one, the model is overruled as it is composed.
/// </summary>
/// <param name="Setup">The scenario and its parameters.</param>
/// <param name="Refinement">What is overruled.</param>
/// <param name="Method">How the change is made, in words.</param>
internal sealed record FinerModel(Setup Setup, Refinement Refinement, string Method)
{
    /// <summary>Throws an <see cref="InputException"/> with the reason where the change cannot be made.</summary>
    /// <param name="change">Which.</param>
    /// <param name="setup">The scenario as it was asked for.</param>
    /// <param name="notes">What its blocks said while that ran.</param>
    public static FinerModel Of(Change change, Setup setup, RefinementNotes notes)
    {
        using var original = new Description(setup);
        return change switch
        {
            Change.Step => WithHalfStep(setup, original.Model, notes),
            Change.Grid => WithHalfVoxels(setup, original.Model, notes),
            _ => InDoublePrecision(setup, original.Model, notes),
        };
    }

    private static FinerModel WithHalfStep(Setup setup, Model original, RefinementNotes notes)
    {
        RefuseIf(notes.StepIsFixed);
        var halved = new Refinement { StepShare = 0.5, Notes = notes };
        bool IsHalved(Model model) =>
            StepsOf(model).Zip(StepsOf(original)).All(steps => IsClose(2 * steps.First, steps.Second))
            && IsClose(model.End, original.End)
            && model.GridText == original.GridText;
        return ByParameter(setup, halved, IsHalved)
            ?? new FinerModel(setup, halved with { HalvesClock = true }, "half the step");
    }

    private static FinerModel WithHalfVoxels(Setup setup, Model original, RefinementNotes notes)
    {
        RefuseIf(notes.GridIsFixed ?? (notes.HasFields ? null : "the model has no fields"));
        var doubled = new Refinement { DoublesVoxels = true };
        var wanted = doubled.Of(original.Grid);
        bool IsDoubled(Model model) =>
            IsClose(model.End, original.End)
            && model.Grid.Dimensions == wanted.Dimensions
            && Enumerable.Range(0, wanted.Dimensions).All(axis => IsClose(model.Grid[axis], wanted[axis]));
        if (ByParameter(setup, Refinement.None, IsDoubled) is { } finer)
        {
            return finer;
        }

        RefuseIf(
            notes.NumbersVoxels
                ? "the model names voxels by their numbers, and has no parameter that doubles them"
                : null
        );
        return new FinerModel(setup, doubled, "twice the voxels a side");
    }

    private static FinerModel InDoublePrecision(Setup setup, Model original, RefinementNotes notes)
    {
        RefuseIf(notes.HasFields || notes.HasNetworks ? null : "the model has no fields or reaction networks");
        RefuseIf(original.Precision == Precision.Double ? "the model is in double precision already" : null);
        return ByParameter(setup, Refinement.None, model =>
            model.Precision == Precision.Double && model.GridText == original.GridText && model.Dt == original.Dt
        ) ?? new FinerModel(setup, new Refinement { DoublesPrecision = true }, "double precision");
    }

    private static FinerModel? ByParameter(Setup setup, Refinement refinement, Func<Model, bool> isWanted)
    {
        foreach (var parameter in setup.Scenario.Parameters.All)
        {
            foreach (string value in ValuesToTry(parameter.ValueIn(setup.Settings)).Select(Parameter.Format))
            {
                try
                {
                    var changed = setup.With([KeyValuePair.Create(parameter.Name, value)]);
                    using var description = new Description(changed);
                    if (isWanted(description.Model))
                    {
                        return new FinerModel(changed, refinement, $"{parameter.Name}={value}");
                    }
                }
                catch (Exception error) when (error is not OutOfMemoryException)
                {
                    // The scenario does not allow this value, so it is not the one.
                }
            }
        }

        return null;
    }

    // Replicas and included scenarios may have steps of their own.
    private static IEnumerable<double> StepsOf(Model model) =>
        [
            model.Dt,
            .. model.Shared(_ => new ReplicaModels()).Select(replica => replica.Dt),
            .. model.Schedule.Parts.Select(part => part.Clock.Dt),
        ];

    private static object[] ValuesToTry(object? value) =>
        value switch
        {
            double number and > 0 => [number / 2],
            float number and > 0 => [number / 2],
            int number and > 0 => [2L * number],
            long number and > 0 => [2 * number],
            Precision => [Precision.Double],
            _ => [],
        };

    private static void RefuseIf(string? reason)
    {
        if (reason is not null)
        {
            throw new InputException(reason);
        }
    }

    private static bool IsClose(double a, double b) => Math.Abs(a - b) <= 1e-9 * Math.Abs(b);

    // Where nodes lie on the walls, the box shrinks with the voxels.
    private static bool IsClose(Axis a, Axis b) =>
        Math.Abs(a.Voxels - b.Voxels) <= 2
        && Math.Abs(a.Spacing / b.Spacing - 1) < 0.1
        && Math.Abs(a.Min - b.Min) <= 1.001 * b.Spacing;

    private sealed class Description(Setup setup) : IDisposable
    {
        public Model Model { get; } = setup.Described();

        public void Dispose() => Model.Close();
    }
}
