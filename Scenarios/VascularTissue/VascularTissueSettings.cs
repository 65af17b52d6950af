namespace Angio.Scenarios;

/// <summary>The parameters of <see cref="VascularTissue"/>.</summary>
public record VascularTissueSettings
{
    /// <summary>The starting tissues.</summary>
    public enum Layout
    {
        /// <summary>Normal cells up to 1 mm, among even vessels (26).</summary>
        NormalWave,

        /// <summary>Tumour cells up to 1 mm, among even vessels and normal cells (30).</summary>
        TumourWave,

        /// <summary>Tumour cells up to 0.2 mm, among even vessels and normal cells.</summary>
        TumourBlock,

        /// <summary>Even vessels and normal cells.</summary>
        Uniform,

        /// <summary>A vessel at 0.42 mm, with 0.2 mm of normal cells on each side.</summary>
        OneVessel,
    }

    /// <summary>The diffusion coefficient of oxygen.</summary>
    [Parameter("mm^2/min", Above = 0, Origin = "Owen et al. 2011")]
    public double DOxygen { get; init; } = 0.145;

    /// <summary>The vessels' permeability to oxygen.</summary>
    [Parameter("mm/min", Min = 0, Origin = "Owen et al. 2011")]
    public double PermOxygen { get; init; } = 60;

    /// <summary>Oxygen in the blood.</summary>
    [Parameter("mmHg", Min = 0, Origin = "Owen et al. 2011")]
    public double CBlood { get; init; } = 20;

    /// <summary>Oxygen uptake by cells of every kind.</summary>
    [Parameter("mm^3/(cell min)", Min = 0, Origin = "Owen et al. 2011")]
    public double KOxygen { get; init; } = 8.32e-4;

    /// <summary>The diffusion coefficient of VEGF.</summary>
    [Parameter("mm^2/min", Min = 0, Origin = "Owen et al. 2011")]
    public double DVegf { get; init; } = 1e-3;

    /// <summary>The vessels' permeability to VEGF.</summary>
    [Parameter("mm/min", Min = 0, Origin = "Owen et al. 2011")]
    public double PermVegf { get; init; } = 1e-4;

    /// <summary>VEGF secretion by hypoxic cells.</summary>
    [Parameter("nM mm^3/(cell min)", Min = 0, Origin = "Owen et al. 2011")]
    public double KVegf { get; init; } = 6.4e-7;

    /// <summary>The decay rate of VEGF.</summary>
    [Parameter("1/min", Above = 0, Origin = "Owen et al. 2011")]
    public double VegfDecay { get; init; } = 0.01;

    /// <summary>The diffusion coefficient of normal cells.</summary>
    [Parameter("mm^2/min", Min = 0, Origin = "calibrated")]
    public double MotilityNormal { get; init; } = 1.34e-7;

    /// <summary>The diffusion coefficient of tumour cells.</summary>
    [Parameter("mm^2/min", Min = 0, Origin = "calibrated")]
    public double MotilityTumour { get; init; } = 3.26e-7;

    /// <summary>The diffusion coefficient of tips.</summary>
    [Parameter("mm^2/min", Min = 0, Origin = "Owen et al. 2011")]
    public double MotilityTip { get; init; } = 1e-6;

    /// <summary>The tips' chemotaxis up VEGF.</summary>
    [Parameter("mm^2/(min nM)", Min = 0, Origin = "Owen et al. 2011")]
    public double Chi { get; init; } = 0.02;

    /// <summary>The shortest cycle of a normal cell.</summary>
    [Parameter("min", Above = 0, Origin = "Owen et al. 2011")]
    public double TMinNormal { get; init; } = 3000;

    /// <summary>The shortest cycle of a tumour cell.</summary>
    [Parameter("min", Above = 0, Origin = "Owen et al. 2011")]
    public double TMinTumour { get; init; } = 1600;

    /// <summary>The oxygen at which normal cells cycle at half speed.</summary>
    [Parameter("mmHg", Above = 0, Origin = "Owen et al. 2011")]
    public double CPhiNormal { get; init; } = 3;

    /// <summary>The oxygen at which tumour cells cycle at half speed.</summary>
    [Parameter("mmHg", Above = 0, Origin = "Owen et al. 2011")]
    public double CPhiTumour { get; init; } = 1.4;

    /// <summary>Normal cells die below this oxygen.</summary>
    [Parameter("mmHg", Min = 0, Origin = "paper")]
    public double CDeathNormal { get; init; } = 1.5;

    /// <summary>Normal cells secrete VEGF below this oxygen.</summary>
    [Parameter("mmHg", Min = 0, Origin = "paper")]
    public double CVegfNormal { get; init; } = 3.8;

    /// <summary>Tumour cells die below this oxygen.</summary>
    [Parameter("mmHg", Min = 0, Origin = "Owen et al. 2011")]
    public double CDeathTumour { get; init; } = 8.9;

    /// <summary>Tumour cells stop cycling, and secrete VEGF, below this oxygen.</summary>
    [Parameter("mmHg", Min = 0, Origin = "Owen et al. 2011")]
    public double CQuiescence { get; init; } = 9.35;

    /// <summary>The rate at which normal cells die, when they do.</summary>
    [Parameter("1/min", Min = 0, Origin = "paper")]
    public double DeathNormal { get; init; } = 1;

    /// <summary>The rate at which tumour cells die, when they do.</summary>
    [Parameter("1/min", Min = 0, Origin = "Owen et al. 2011")]
    public double DeathTumour { get; init; } = 2.5e-4;

    /// <summary>Normal cells die where their share of normal and tumour cells is below this.</summary>
    [Parameter(Min = 0, Max = 1, Origin = "Owen et al. 2011")]
    public double RhoDeath { get; init; } = 0.75;

    /// <summary>The total density at which normal cells stop dividing.</summary>
    [Parameter("cells/mm^3", Above = 0, Origin = "chosen")]
    public double CapNormal { get; init; } = 15625;

    /// <summary>The total density at which tumour cells stop dividing.</summary>
    [Parameter("cells/mm^3", Above = 0, Origin = "chosen")]
    public double CapTumour { get; init; } = 31250;

    /// <summary>The total density at which tips stop sprouting and climbing.</summary>
    [Parameter("cells/mm^3", Above = 0, Origin = "chosen")]
    public double CapTip { get; init; } = 31250;

    /// <summary>The greatest rate of sprouting per vessel cell.</summary>
    [Parameter("1/min", Min = 0, Origin = "Owen et al. 2011")]
    public double SproutMax { get; init; } = 2.5e-4;

    /// <summary>The VEGF at which sprouting is at half that rate.</summary>
    [Parameter("nM", Above = 0, Origin = "Owen et al. 2011")]
    public double VSprout { get; init; } = 0.5;

    /// <summary>The cells in a unit of vessel surface.</summary>
    [Parameter("cells/mm^2", Above = 0, Origin = "chosen")]
    public double CellsPerArea { get; init; } = 331.6;

    /// <summary>The rate at which tips mature.</summary>
    [Parameter("1/min", Min = 0, Origin = "chosen")]
    public double Maturation { get; init; } = 1e-3;

    /// <summary>The rate at which mature tips join each other.</summary>
    [Parameter("mm^3/(cell min)", Min = 0, Origin = "chosen")]
    public double TipTip { get; init; } = 2.1e-6;

    /// <summary>The rate at which mature tips join vessels.</summary>
    [Parameter("mm/min", Min = 0, Origin = "chosen")]
    public double TipVessel { get; init; } = 7e-4;

    /// <summary>The half-width of the switches on density.</summary>
    [Parameter("cells/mm^3", Above = 0, Origin = "chosen")]
    public double EpsDensity { get; init; } = 156.25;

    /// <summary>The half-width of the switches on oxygen.</summary>
    [Parameter("mmHg", Above = 0, Origin = "chosen")]
    public double EpsOxygen { get; init; } = 0.1;

    /// <summary>The half-width of the switch on the normal cells' share.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double EpsRho { get; init; } = 0.01;

    /// <summary>The tissue at the start.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public Layout Start { get; init; } = Layout.TumourWave;

    /// <summary>The steepness of a starting wave's tail.</summary>
    [Parameter("1/mm", Above = 0, Origin = "paper", Initial = true)]
    public double Mu { get; init; } = 15;

    /// <summary>The density of normal or tumour cells, where there are any at the start.</summary>
    [Parameter("cells/mm^3", Min = 0, Origin = "paper", Initial = true)]
    public double InitialCells { get; init; } = 15625;

    /// <summary>The density of vessel surface, where there is any at the start.</summary>
    [Parameter("mm^2/mm^3", Min = 0, Origin = "paper", Initial = true)]
    public double InitialVessels { get; init; } = 20;

    /// <summary>The length of the line.</summary>
    [Parameter("mm", Above = 0, Origin = "paper", Initial = true)]
    public double Length { get; init; } = 8;

    /// <summary>The width of a finite volume.</summary>
    [Parameter("mm", Above = 0, Origin = "chosen", Initial = true)]
    public double Dx { get; init; } = 0.005;

    /// <summary>The scheme's step.</summary>
    [Parameter("min", Above = 0, Origin = "chosen")]
    public double Dt { get; init; } = 20;

    /// <summary>The length of the run.</summary>
    [Parameter("d", Min = 0, Origin = "paper")]
    public double Days { get; init; } = 100;

    /// <summary>The clock's step, after which the measures are recorded.</summary>
    [Parameter("min", Above = 0, Origin = "chosen")]
    public double RecordEvery { get; init; } = 1440;
}
