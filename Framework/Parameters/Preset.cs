namespace Angio;

/// <summary>A named set of parameter values.</summary>
/// <param name="Name">What <c>--preset</c> takes.</param>
/// <param name="Summary">One line on what it is for.</param>
/// <param name="Settings">The values.</param>
public sealed record Preset<TSettings>(string Name, string Summary, TSettings Settings);
