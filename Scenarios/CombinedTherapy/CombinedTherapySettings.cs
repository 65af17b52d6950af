namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="CombinedTherapy"/>: those of <see cref="VascularTumour"/>, and the MSCs'. None of the latter is fitted to data.</summary>
public record CombinedTherapySettings : VascularTumourSettings
{
    /// <summary>Every parameter at its own default.</summary>
    public CombinedTherapySettings() { }

    /// <summary>A vascular tumour's settings, with the MSCs' at their defaults.</summary>
    public CombinedTherapySettings(VascularTumourSettings tumour)
        : base(tumour) { }

    /// <summary>The day of the injection.</summary>
    [Parameter("day", Min = 0, Origin = "chosen")]
    public double MscDay { get; init; } = 12;

    /// <summary>The MSCs injected.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public int MscCount { get; init; } = 1000;

    /// <summary>The radius of the ball over which they are scattered, in half widths.</summary>
    [Parameter(Min = 0, Max = 1, Origin = "chosen")]
    public double MscSpread { get; init; } = 0.9;

    /// <summary>The radius of an MSC, for display; they exert no force.</summary>
    [Parameter("um", Above = 0, Origin = "chosen")]
    public double MscRadius { get; init; } = 8;

    /// <summary>The speed of an MSC.</summary>
    [Parameter("um/min", Min = 0, Origin = "chosen")]
    public double MscSpeed { get; init; } = 0.3;

    /// <summary>The share of its move that follows the cue; the rest is random.</summary>
    [Parameter(Min = 0, Max = 1, Origin = "chosen")]
    public double MscBias { get; init; } = 0.5;

    /// <summary>An MSC docks on new vessel that has a node this near.</summary>
    [Parameter("um", Above = 0, Origin = "chosen")]
    public double MscDockDistance { get; init; } = 15;

    /// <summary>Release of the cue through new vessel wall.</summary>
    [Parameter("um/min", Min = 0, Origin = "chosen")]
    public double CueSecretion { get; init; } = 0.01;

    /// <summary>The diffusion coefficient of the cue.</summary>
    [Parameter("um^2/min", Min = 0, Origin = "chosen")]
    public double CueDiffusion { get; init; } = 1;

    /// <summary>The decay rate of the cue.</summary>
    [Parameter("1/min", Min = 0, Origin = "chosen")]
    public double CueDecay { get; init; } = 1e-3;

    /// <summary>The fastest that a triggered segment or tip gains reactive oxygen.</summary>
    [Parameter("1/h", Min = 0, Origin = "msc-therapy")]
    public double RosRate { get; init; } = 0.025;

    /// <summary>The time of the apoptosis network that passes in an hour.</summary>
    [Parameter("1/h", Min = 0, Origin = "msc-therapy")]
    public double OdeRate { get; init; } = 0.25;

    /// <summary>A segment or tip dies when the network's last species passes this.</summary>
    [Parameter(Min = 0, Origin = "msc-therapy")]
    public double ApoptosisThreshold { get; init; } = 0.002;

    /// <summary>Whether MSCs and tumour cells push each other, by the tumour's force law.</summary>
    [Parameter(Origin = "chosen")]
    public bool MscsPush { get; init; }

    internal override string[] CellTypes => ["tumour", "mscs"];
}
