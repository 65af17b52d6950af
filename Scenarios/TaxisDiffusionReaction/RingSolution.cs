namespace Angio.Scenarios;

/// <summary>The exact solution (2.8) of the ring model, by characteristics.</summary>
internal static class RingSolution
{
    /// <summary>Its mean over 4 x 4 points of the voxel around a position.</summary>
    public static Func<double, double, double, double> At(double time, TaxisDiffusionReactionSettings s) =>
        (x, y, _) =>
        {
            double sum = 0;
            for (int point = 0; point < 16; point++)
            {
                sum += Density(
                    time,
                    double.Hypot(
                        x - 0.5 + (point % 4 - 1.5) / (4 * s.Grid),
                        y - 0.5 + (point / 4 - 1.5) / (4 * s.Grid)
                    ),
                    s.Kappa
                );
            }

            return sum / 16;
        };

    private static double Density(double time, double r, double kappa)
    {
        if (time == 0 || r >= 0.5)
        {
            return r <= 0.4 - kappa ? 1
                : r > 0.4 + kappa ? 0
                : (1 + Math.Cos(Math.PI * (r - 0.4 + kappa) / (2 * kappa))) / 2;
        }

        double origin =
            Math.Atan(Math.Tan(2 * Math.PI * r) * Math.Exp(-16 * Math.PI * Math.PI * time)) / (2 * Math.PI)
            + (r < 0.25 ? 0 : 0.5);
        return Density(0, origin, kappa) * origin / r * Math.Sin(4 * Math.PI * origin) / Math.Sin(4 * Math.PI * r);
    }
}
