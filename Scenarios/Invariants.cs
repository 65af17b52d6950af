namespace Angio.Scenarios;

/// <summary>Expectations that the scenarios with a conserved density share.</summary>
internal static class Invariants
{
    /// <summary>Expects the measure "mass" to have kept its first value, to a relative tolerance, in every recorded row.</summary>
    public static void ExpectMassKept(this CheckContext check, string run, Series series, double tolerance = 1e-9)
    {
        double[] mass = series["mass"];
        check.Expect(
            $"{run}, drift of mass",
            mass.Max(value => Math.Abs(value / mass[0] - 1)),
            0,
            tolerance,
            Origin.Analytic
        );
    }

    /// <summary>Expects a measure of a least value never to have fallen below zero by more than the tolerance.</summary>
    public static void ExpectNotNegative(this CheckContext check, string run, double[] least, double tolerance = 0) =>
        check.Expect($"{run}, depth below zero", Math.Max(0, -least.Min()), 0, tolerance, Origin.Analytic);
}
