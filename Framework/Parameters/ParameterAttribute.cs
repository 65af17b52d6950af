namespace Angio;

/// <summary>
/// Gives a setting its unit, range and origin. Every settable property of a scenario's settings is a parameter, named in snake case
/// and described by its XML summary. It may be a number, a bool, an enumeration or a string, and nullable to allow "unset".
/// A string whose name ends in File is a path, which a settings file gives from its own folder.
/// </summary>
/// <param name="unit">The unit, such as um/min; empty for a pure number.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ParameterAttribute(string unit = "") : Attribute
{
    /// <summary>The unit; empty for a pure number.</summary>
    public string Unit { get; } = unit;

    /// <summary>Its name for users, where the property's name in snake case is not the paper's, as with d_n.</summary>
    public string? Name { get; set; }

    /// <summary>The smallest value allowed.</summary>
    public double Min { get; set; } = double.NegativeInfinity;

    /// <summary>The largest value allowed.</summary>
    public double Max { get; set; } = double.PositiveInfinity;

    /// <summary>Values must be greater than this.</summary>
    public double Above { get; set; } = double.NegativeInfinity;

    /// <summary>Where the default comes from, such as a paper's table.</summary>
    public string Origin { get; set; } = "";

    /// <summary>Whether it shapes the initial state, so that a fork of a running simulation cannot change it.</summary>
    public bool Initial { get; set; }
}
