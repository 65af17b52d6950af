namespace Angio.Fields;

/// <summary>A method that advances fields in time, for <see cref="FieldModel.Solve(Model, string, Stepper, Field[])"/>.</summary>
public abstract class Stepper
{
    private protected Stepper() { }

    /// <summary>Whether it guards against reactions that are fast for the step, as it does by default. Each method says how.</summary>
    public Stepping Stepping { get; init; }

    /// <summary>Declares the state that it keeps, while the model is being composed.</summary>
    internal virtual void Declare(string system, Field[] fields) { }

    /// <summary>Compiles the fields' terms. It is called once, before the first step that needs them.</summary>
    internal abstract Action<Tick> Prepare(Field[] fields);
}
