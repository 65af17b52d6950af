namespace Angio.Scenarios;

internal static class VascularTumourPresets
{
    public static VascularTumourSettings Treatment => new();

    public static VascularTumourSettings TreatmentSmall => Treatment with { HalfWidth = 650, Grid = 100 };

    public static VascularTumourSettings Quick =>
        Generated(Treatment) with
        {
            HalfWidth = 600,
            Grid = 60,
            Days = 24,
            Cells = 4000,
            NutrientInitial = 0.2,
            NutrientUptake = 3,
            NutrientSupply = 0.03,
            VegfDiffusion = 1,
            TipSpeed = 0.066,
            TipDistance = 100,
            BranchDistance = 60,
            StopGradient = 0.0143,
            FreezeDay = null,
            SegmentLength = 10,
            Clearance = 150,
            MechanicsEvery = 1,
            MaxDisplacement = 3,
            AnastomosisDistance = 20,
            TreatmentDay = 16,
        };

    public static VascularTumourSettings Tissue =>
        Generated(Fast) with
        {
            HalfWidth = 4500,
            Grid = 400,
            Dt = 10,
            Days = 27,
            Cells = 6_000_000,
            NutrientInitial = 0.4,
            VegfDecay = 0,
            SproutRate = 2e-4,
            TipDistance = 120,
            BranchDistance = 60,
            MinRelativeGradient = 0.01,
            StopGradient = null,
            SplitLength = 15,
            Taper = false,
            TipsSupply = true,
            FreezeDay = null,
            SegmentLength = 30,
            Wavy = true,
            MechanicsEvery = 1,
            MaxDisplacement = 100,
        };

    public static VascularTumourSettings Million =>
        Tissue with
        {
            HalfWidth = 2250,
            Grid = 200,
            Cells = 750_000,
            Days = 10,
        };

    public static IEnumerable<Preset<VascularTumourSettings>> All =>
        [
            new("quick", "Hypoxia, sprouting, loops and regrowth in a few seconds.", Quick),
            new("million", "An eighth of tissue: 1.3 million agents on 200^3 voxels, for ten days.", Million),
            new(
                "tissue",
                "The paper's largest run (Fig. 10): 10.5 million agents on 400^3 voxels at the start.",
                Tissue
            ),
            new("treatment", "The paper's treatment study (Fig. 9); choose a group.", Treatment),
            new("treatment_small", "The same in a cube of half the side.", TreatmentSmall),
            new("showcase", "Trastuzumab, then doxorubicin, at high doses (Fig. 8).", Showcase),
            new(
                "angiogenesis",
                "Vessels grow towards a small tumour (Fig. 7); compare vegf_uptake 4 and 0.",
                Fast with
                {
                    Dt = 5,
                    Days = 13.9,
                    TipSpeed = 0.066,
                    StopGradient = 0.016,
                    MaxDisplacement = 10,
                }
            ),
            new("spheroid", "No vessels; nutrient comes from the walls (Figs 5 and 6).", Spheroid),
        ];

    private static VascularTumourSettings Fast =>
        Treatment with
        {
            VegfDiffusion = 3,
            NutrientUptake = 320,
            NutrientSupply = 13,
            HypoxicThreshold = 0.0538,
            DeathThreshold = 0.0538,
            HypoxicDeath = 1e-4,
        };

    private static VascularTumourSettings Showcase =>
        Treatment with
        {
            Days = 139,
            HypoxicThreshold = 0.0538,
            DeathThreshold = 0.00538,
            NutrientUptake = 50,
            NutrientSupply = 17,
            TraArrest = 5,
            ResetRate = 0.001,
            DoxThreshold = 0.1,
            DoxKill = 200,
            TraKill = 200,
            CrossKill = 40000,
            DoxDecay = 0,
            DoxSupply = 30,
            TraSupply = 100,
            TraUptake = 125,
            ChiMax = 0,
            Group = TreatmentGroup.Showcase,
            TreatmentDay = 102,
        };

    private static VascularTumourSettings Spheroid =>
        Generated(Treatment) with
        {
            HalfWidth = 500,
            Grid = 80,
            Dt = 1,
            Days = 200,
            Cells = 500,
            Packing = 0.7,
            Network = InitialNetwork.None,
            NutrientInitial = 0.26,
            NutrientWall = 0.26,
            NutrientUptake = 0.2344,
            DeathThreshold = 0.0538,
            MechanicsEvery = 1,
            HypoxicThreshold = 0.15,
        };

    // Presets that are not based on the rat cortex take a user's network as it is.
    private static VascularTumourSettings Generated(VascularTumourSettings settings) =>
        settings with
        {
            NetworkCentre = false,
            NetworkExtent = null,
        };
}
