namespace Angio;

/// <summary>Whether a block guards against a step that is long for its rates, or takes its method's step as it comes.</summary>
public enum Stepping
{
    /// <summary>It takes as many sub-steps as its rates need. This is the default everywhere.</summary>
    Controlled,

    /// <summary>
    /// It takes the plain step of its method. That is faster, and is what many papers did, but it is right only where the step is short
    /// for the rates involved.
    /// </summary>
    Uncontrolled,
}
