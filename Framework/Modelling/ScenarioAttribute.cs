namespace Angio;

/// <summary>Names a scenario, so that the command line finds it.</summary>
/// <param name="name">What <c>angio run</c> takes.</param>
/// <param name="summary">One line for <c>angio list</c>.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ScenarioAttribute(string name, string summary = "") : Attribute
{
    /// <summary>What <c>angio run</c> takes.</summary>
    public string Name { get; } = name;

    /// <summary>One line on what it models.</summary>
    public string Summary { get; } = summary;

    /// <summary>The publication that it follows.</summary>
    public string Source { get; set; } = "";

    /// <summary>The unit of its clock; minutes by default.</summary>
    public TimeUnit TimeUnit { get; set; }
}
