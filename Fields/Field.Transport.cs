namespace Angio.Fields;

/// <summary>How a sensitivity is found on the face between two voxels. Both ways are of second order.</summary>
public enum FaceAverage
{
    /// <summary>The sensitivity at the means of the fields on the two sides.</summary>
    Fields,

    /// <summary>The mean of the sensitivities on the two sides.</summary>
    Sensitivities,
}

public sealed partial class Field
{
    /// <summary>The part of its diffusion that is not one number; null if there is none.</summary>
    internal DiffusionTensor? Tensor { get; private set; }

    internal List<(Expr Cue, Expr Sensitivity, FaceAverage Average)> Cues { get; } = [];

    internal Expr[] Velocity { get; } = [0, 0, 0];

    internal Limiter Limiter { get; private set; }

    internal bool Drifts => Cues.Count > 0 || Velocity.Any(component => component.Constant != 0);

    /// <summary>Whether its diffusion is one number between walls that ghosts express.</summary>
    internal bool DiffusesPlainly =>
        Tensor is null && _walls.Take(2 * Layout.Grid.Dimensions).All(wall => wall.IsInGhosts);

    /// <summary>Whether it has terms or walls that <see cref="Splitting"/> cannot advance.</summary>
    internal bool HasTransport => Drifts || !DiffusesPlainly;

    /// <summary>Adds div(D grad u) to its rate of change. D may depend on position, on other fields and on the field itself.</summary>
    /// <param name="coefficient">In length squared per time, and nowhere negative.</param>
    public Field Diffusing(Expr coefficient) => Diffusing((DiffusionTensor)coefficient);

    /// <summary>Adds div(D grad u) to its rate of change, with a D that depends on direction. Where D is not diagonal, values may dip below zero.</summary>
    public Field Diffusing(DiffusionTensor tensor)
    {
        if (TakesTerms())
        {
            RequireSameUnitOfTime("given a varying diffusion");
            Tensor = tensor.Resolved(this, Tensor);
        }

        return this;
    }

    /// <summary>
    /// Adds taxis, -div(u sensitivity grad cue), to its rate of change. The velocities of all cues and drifts are added before the field is
    /// carried by them, in a way that conserves mass and makes no negative value.
    /// </summary>
    /// <param name="cue">A field or a formula of fields, such as a chemical, the matrix or a pressure.</param>
    /// <param name="sensitivity">In length squared per time and per unit of the cue. Positive attracts and negative repels.</param>
    /// <param name="average">How the sensitivity is found between voxels.</param>
    public Field Climbing(Expr cue, Expr sensitivity, FaceAverage average = FaceAverage.Fields)
    {
        if (TakesTerms() && sensitivity.Constant != 0)
        {
            RequireSameUnitOfTime("given taxis");
            Cues.Add((Owner.Resolve(cue), Owner.Resolve(sensitivity), average));
        }

        return this;
    }

    /// <summary>Adds advection, -div(u velocity), to its rate of change.</summary>
    /// <param name="velocity">A component for each axis of the grid, in length per time.</param>
    public Field Drifting(params Expr[] velocity)
    {
        if (!TakesTerms())
        {
            return this;
        }

        if (velocity.Length != Layout.Grid.Dimensions)
        {
            throw new InvalidOperationException(
                $"The velocity of '{Name}' has {velocity.Length} components, and the grid has {Layout.Grid.Dimensions} axes."
            );
        }

        foreach (var (axis, component) in velocity.Index())
        {
            Velocity[axis] += ResolveRate(component);
        }

        return this;
    }

    /// <summary>Chooses the limiter of its taxis and advection; van Leer's by default.</summary>
    public Field LimitedBy(Limiter limiter)
    {
        Limiter = TakesTerms() ? limiter : Limiter;
        return this;
    }

    /// <summary>Its value this long ago, for a formula: linear between the values kept, and the initial one before the run began. The past is checkpointed.</summary>
    /// <param name="lag">In the scenario's unit of time.</param>
    /// <param name="memory">How much of the past is kept.</param>
    public Expr Delayed(double lag, DelayMemory memory = DelayMemory.Full) =>
        Require.NotNegative(lag, $"The delay of '{Name}'") == 0 ? this : Owner.Remember(this, lag, memory).Value;
}
