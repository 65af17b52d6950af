namespace Angio.Fields;

/// <summary>
/// The theta method, with each step's equations solved together by Newton's method. A step whose iteration fails is halved and tried again,
/// and the step doubles after each success, up to the clock's.
/// </summary>
public sealed class NewtonImplicit
{
    /// <summary>The weight of the new state, from 0.5 (Crank-Nicolson, second order) to 1 (backward Euler, the default, which damps stiff modes).</summary>
    public double Theta { get; init => field = value is >= 0.5 and <= 1 ? value : throw new InputException(FormattableString.Invariant($"Theta must be from 0.5 to 1, but is {value}.")); } = 1;

    /// <summary>The iteration stops when the 2-norm of the residuals, each times its voxel's volume, is below this; 1e-8 by default.</summary>
    public double Tolerance { get; init => field = Require.Positive(value, nameof(Tolerance)); } = 1e-8;

    /// <summary>The iterations after which a step has failed; 30 by default.</summary>
    public int MaxIterations { get; init => field = (int)Require.Positive(value, nameof(MaxIterations)); } = 30;
}
