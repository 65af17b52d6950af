namespace Angio.Scenarios;

/// <summary>What the vessels of <see cref="MscTherapy"/> grow towards.</summary>
public enum VegfSource
{
    /// <summary>A ball of tumour cells in the middle; tips start on every wall.</summary>
    Tumour,

    /// <summary>The far wall, held at full VEGF; tips start on the opposite wall, and there are no tumour cells.</summary>
    Wall,
}

/// <summary>
/// The parameters of <see cref="MscTherapy"/>. Where no unit is given, length is in units of 2 mm, time of 38.31 h, VEGF and fibronectin of 1e-10 M,
/// and oxygen of its level in blood.
/// </summary>
public record MscTherapySettings
{
    /// <summary>The number of dimensions.</summary>
    [Parameter(Min = 2, Max = 3, Origin = "paper", Initial = true)]
    public int Dim { get; init; } = 2;

    /// <summary>Sites along each side.</summary>
    [Parameter(Min = 5, Max = 10000, Origin = "paper", Initial = true)]
    public int N { get; init; } = 200;

    /// <summary>The width of a site (10 um).</summary>
    [Parameter(Above = 0, Origin = "paper", Initial = true)]
    public double H { get; init; } = 0.005;

    /// <summary>The model time that a step of two hours covers.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double Dt { get; init; } = 0.0522;

    /// <summary>The precision of the fields and of the apoptosis network.</summary>
    [Parameter(Origin = "chosen", Initial = true)]
    public Precision Precision { get; init; } = Precision.Double;

    /// <summary>The length of the run.</summary>
    [Parameter("day", Min = 0, Origin = "paper")]
    public double Days { get; init; } = 17;

    /// <summary>What the vessels grow towards.</summary>
    [Parameter(Origin = "paper", Initial = true)]
    public VegfSource VegfSource { get; init; }

    /// <summary>A PhysiCell cells.csv of tumour cells to start from, in um from the middle of the space.</summary>
    [Parameter(Initial = true)]
    public string? CellsFile { get; init; }

    /// <summary>The tips along each side of a wall that has any.</summary>
    [Parameter(Min = 0, Origin = "chosen", Initial = true)]
    public int ParentTips { get; init; } = 2;

    /// <summary>When MSCs are added; unset for never.</summary>
    [Parameter("day", Min = 0, Origin = "paper")]
    public double? MscDay { get; init; }

    /// <summary>Tips and VEGF stand still from this day; unset for never.</summary>
    [Parameter("day", Min = 0, Origin = "chosen")]
    public double? FreezeDay { get; init; }

    /// <summary>The day whose tumour volume is the unit of volume_ratio.</summary>
    [Parameter("day", Min = 0, Origin = "paper")]
    public double ReferenceDay { get; init; } = 7;

    /// <summary>The width of the Gaussian over which a cell exchanges (eps).</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double KernelWidth { get; init; } = 0.005;

    /// <summary>The diffusion coefficient of oxygen (D_u).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double OxygenDiffusion { get; init; } = 60.34;

    /// <summary>Oxygen uptake by tumour cells (gamma_u).</summary>
    [Parameter(Min = 0, Origin = "calibrated to the volume ratio")]
    public double OxygenUptake { get; init; } = 14000;

    /// <summary>Oxygen supply by living endothelial cells (q_u).</summary>
    [Parameter(Min = 0, Origin = "calibrated to hypoxia and the treated volume")]
    public double OxygenSupply { get; init; } = 16000;

    /// <summary>The decay rate of oxygen (delta_u).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double OxygenDecay { get; init; }

    /// <summary>A tumour cell is hypoxic at or below this oxygen (T1).</summary>
    [Parameter(Above = 0, Max = 1, Origin = "paper")]
    public double HypoxiaThreshold { get; init; } = 0.3;

    /// <summary>The diffusion coefficient of VEGF (D_v).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double VegfDiffusion { get; init; } = 1;

    /// <summary>VEGF release by hypoxic cells (S_v).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double VegfSecretion { get; init; } = 229.9;

    /// <summary>The decay rate of VEGF (delta_v).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double VegfDecay { get; init; } = 0.0383;

    /// <summary>VEGF uptake by living endothelial cells (q_v).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double VegfUptake { get; init; } = 2759;

    /// <summary>The diffusion coefficient of the matrix-degrading enzyme (D_m).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double MdeDiffusion { get; init; } = 0.00345;

    /// <summary>Enzyme release by viable tumour cells (mu_m).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double MdeSecretion { get; init; } = 1;

    /// <summary>The decay rate of the enzyme (delta_m).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double MdeDecay { get; init; }

    /// <summary>How fast the enzyme degrades fibronectin (delta_f).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double EcmDegradation { get; init; } = 50;

    /// <summary>Fibronectin release by living endothelial cells (beta).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double EcmSecretion { get; init; } = 0.05;

    /// <summary>Fibronectin everywhere at the start.</summary>
    [Parameter(Min = 0, Origin = "chosen", Initial = true)]
    public double EcmInitial { get; init; } = 0.1;

    /// <summary>The pull of VEGF on tips (alpha).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double EcChemotaxis { get; init; } = 0.897;

    /// <summary>The pull of fibronectin on tips (lambda_1).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double EcHaptotaxis { get; init; } = 0.34;

    /// <summary>The VEGF at which its pull is halved (sigma).</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double VegfSaturation { get; init; } = 1.667;

    /// <summary>How the chance of branching rises with the logarithm of VEGF (eq 13).</summary>
    [Parameter(Origin = "calibrated to the brush border")]
    public double BranchSlope { get; init; } = 0.07;

    /// <summary>The chance of branching at full VEGF.</summary>
    [Parameter(Origin = "paper")]
    public double BranchOffset { get; init; } = 0.2;

    /// <summary>MSCs added for each living endothelial cell.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double MscPerEc { get; init; } = 1;

    /// <summary>The least rise in fibronectin that an MSC follows.</summary>
    [Parameter(Min = 0, Origin = "chosen")]
    public double MscSenseFloor { get; init; } = 1e-6;

    /// <summary>A docking MSC triggers every healthy endothelial cell this near.</summary>
    [Parameter(Min = 0, Origin = "calibrated to survival on day 3")]
    public double ContactRadius { get; init; } = 0.012;

    /// <summary>The most reactive oxygen that a triggered cell gains in a step.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double RosStepMax { get; init; } = 0.05;

    /// <summary>A cell dies when the network's last species passes this.</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double ApoptosisThreshold { get; init; } = 0.002;

    /// <summary>The time of the apoptosis network that passes in a step.</summary>
    [Parameter(Min = 0, Origin = "calibrated to survival on days 1 and 2")]
    public double OdeTimePerStep { get; init; } = 0.5;

    /// <summary>The age at which a tumour cell divides.</summary>
    [Parameter("h", Above = 0, Origin = "paper")]
    public double CycleHours { get; init; } = 21;

    /// <summary>The radius of a tumour cell.</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double CellRadius { get; init; } = 0.005;

    /// <summary>The directions in which a cell looks for room in a step.</summary>
    [Parameter(Min = 1, Origin = "chosen")]
    public int DivisionTries { get; init; } = 8;

    /// <summary>The least distance from a daughter to any other cell.</summary>
    [Parameter(Min = 0, Origin = "calibrated to the volume ratio")]
    public double DivisionGap { get; init; } = 0.007;

    /// <summary>The strength of adhesion over that of repulsion (C_A/C_R).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double AdhesionRatio { get; init; } = 0.3;

    /// <summary>The range of adhesion, in potential units (l_A).</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double AdhesionLength { get; init; } = 0.5;

    /// <summary>The range of repulsion, in potential units (l_R).</summary>
    [Parameter(Above = 0, Origin = "paper")]
    public double RepulsionLength { get; init; } = 0.1;

    /// <summary>The unit of length in the potential.</summary>
    [Parameter(Above = 0, Origin = "calibrated to the volume ratio")]
    public double PotentialUnit { get; init; } = 0.08;

    /// <summary>Cells farther apart exert no force.</summary>
    [Parameter(Above = 0, Origin = "chosen")]
    public double ForceCutoff { get; init; } = 0.02;

    /// <summary>The pull of fibronectin on tumour cells (xi).</summary>
    [Parameter(Min = 0, Origin = "paper")]
    public double TumourHaptotaxis { get; init; } = 0.897;

    /// <summary>The weight of forces in a cell's move (d_I).</summary>
    [Parameter(Min = 0, Origin = "calibrated to a compact tumour")]
    public double ForceWeight { get; init; } = 0.02;

    /// <summary>The weight of haptotaxis in a cell's move (d_H).</summary>
    [Parameter(Min = 0, Origin = "calibrated to a compact tumour")]
    public double HaptoWeight { get; init; } = 0.01;

    /// <summary>A tumour cell's longest move in a step.</summary>
    [Parameter(Min = 0, Origin = "calibrated to the volume ratio")]
    public double MaxStep { get; init; } = 0.004;

    /// <summary>Tumour cells at the start.</summary>
    [Parameter(Min = 0, Origin = "paper", Initial = true)]
    public int TumourCells { get; init; } = 200;

    /// <summary>The radius of the disc or ball that they start in.</summary>
    [Parameter(Min = 0, Origin = "paper", Initial = true)]
    public double TumourRadius { get; init; } = 0.1;
}
