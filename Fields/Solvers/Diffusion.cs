namespace Angio.Fields;

/// <summary>Advances one field's diffusion and decay over a given time.</summary>
internal static class Diffusion
{
    private const int SubStepsWorthANotice = 100;
    private const int MostSubSteps = 1_000_000;

    public static Action<double> For(Field field) =>
        field.Scheme switch
        {
            DiffusionScheme.Implicit => Implicit(field),
            DiffusionScheme.Spectral => new SpectralDiffusion(field).Advance,
            _ => Explicit(field),
        };

    private static Action<double> Explicit(Field u)
    {
        var grid = u.Layout.Grid;
        double h = 0,
            fastestLoss = u.DecayRate;
        var next = u * Expr.Varying(() => 1 - u.DecayRate * h);
        for (int axis = 0; axis < grid.Dimensions && u.Diffusivity > 0; axis++)
        {
            double rate = u.Diffusivity / Math.Pow(grid[axis].Spacing, 2);
            next +=
                Expr.Varying(() => rate * h) * (Neighbour.Along(u, axis, -1) + Neighbour.Along(u, axis, 1) - (u + u));

            // A fixed wall is half a voxel away, so the voxel beside it loses twice as fast that way.
            int fixedWalls = (u.Walls[2 * axis].Scale < 0 ? 1 : 0) + (u.Walls[2 * axis + 1].Scale < 0 ? 1 : 0);
            fastestLoss += rate * (2 + Math.Min(fixedWalls, grid[axis].Voxels == 1 ? 2 : 1));
        }

        var kernel = new Kernel((u, next));
        return dt =>
        {
            // No voxel may lose more than it holds.
            double subSteps = Math.Max(1, Math.Ceiling(fastestLoss * dt - 1e-9));
            if (subSteps >= SubStepsWorthANotice && h == 0)
            {
                string advice = FormattableString.Invariant(
                    $"'{u.Name}' needs {subSteps:G4} explicit sub-steps in each step. Use DiffusionScheme.Implicit, a coarser grid or a smaller coefficient."
                );
                u.Owner.Model.Notice(subSteps > MostSubSteps ? throw new SimulationException(advice) : advice);
            }

            h = dt / subSteps;
            for (int subStep = 0; subStep < subSteps; subStep++)
            {
                kernel.Run();
            }
        };
    }

    private static Action<double> Implicit(Field u)
    {
        Tridiagonal[] systems =
        [
            .. Enumerable.Range(0, u.Layout.Grid.Dimensions).Select(axis => new Tridiagonal(u, axis)),
        ];
        return dt =>
        {
            foreach (var system in systems)
            {
                system.Solve(u.Diffusivity * dt, u.DecayRate * dt / systems.Length);
            }
        };
    }
}
