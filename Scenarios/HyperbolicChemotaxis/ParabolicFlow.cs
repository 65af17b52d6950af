using System.Runtime.CompilerServices;
using Angio.Fields;

namespace Angio.Scenarios;

/// <summary>Explicit finite volumes for rho_t = P_xx - (chi rho (1 - rho / rho_max) phi_x)_x, with nothing passing the walls.</summary>
internal sealed class ParabolicFlow(Field density, Field signal, PressureLaw pressure, HyperbolicChemotaxisSettings settings)
{
    private readonly double _dx = settings.Length / settings.Cells;
    private readonly double _crowding = 1 / settings.RhoMax ?? 0;
    private readonly double[] _fluxes = new double[settings.Cells + 1];
    private readonly (double Up, double Down)[] _streams = new (double, double)[settings.Cells + 2];

    /// <summary>Computes the fluxes for a stable step of at most the given length, and gives that step.</summary>
    public double FindFluxes(double longest) => settings.Scheme == HyperbolicChemotaxisSettings.Method.Relaxation ? Relaxation(longest) : WellBalanced(longest);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(double dt)
    {
        var rho = density.AsSpan();
        double ratio = dt / _dx;
        for (int i = 0; i < rho.Length; i++)
        {
            rho[i] -= ratio * (_fluxes[i + 1] - _fluxes[i]);
        }
    }

    /// <summary>Upwind flow up the gradient of chi phi minus the enthalpy, which vanishes at rest. A linear pressure diffuses instead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WellBalanced(double longest)
    {
        Span<double> rho = density.AsSpan(), phi = signal.AsSpan();
        bool linear = pressure.Exponent == 1;
        double perLength = 1 / _dx, fastest = 0, densest = rho[0], enthalpy = linear ? 0 : pressure.Enthalpy(rho[0]);
        for (int i = 1; i < rho.Length; i++)
        {
            double next = linear ? 0 : pressure.Enthalpy(rho[i]), velocity = (settings.Chi * (phi[i] - phi[i - 1]) - (next - enthalpy)) * perLength;
            var (from, to) = velocity > 0 ? (rho[i - 1], rho[i]) : (rho[i], rho[i - 1]);
            _fluxes[i] = velocity * from * (1 - _crowding * to) - (linear ? pressure.Coefficient * (rho[i] - rho[i - 1]) * perLength : 0);
            (enthalpy, fastest, densest) = (next, double.MaxNative(fastest, Math.Abs(velocity)), double.MaxNative(densest, rho[i]));
        }

        return Math.Min(longest, settings.Cfl * _dx / (2 * fastest + 2 * pressure.Stiffness(densest) * perLength));
    }

    /// <summary>Half of the density, at least, moves as two streams at a fixed speed, and the rest diffuses (4.2.15-24).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Relaxation(double longest)
    {
        Span<double> rho = density.AsSpan(), phi = signal.AsSpan();
        var (streams, n, fastest, densest) = (_streams, rho.Length, 1e-12, 0.0);
        for (int i = 0; i < n; i++)
        {
            double drift = settings.Chi * (1 - _crowding * rho[i]) * (phi[Math.Min(i + 1, n - 1)] - phi[Math.Max(i - 1, 0)]) / (2 * _dx);
            (streams[i + 1].Up, fastest, densest) = (drift, double.MaxNative(fastest, Math.Abs(drift)), double.MaxNative(densest, rho[i]));
        }

        double speed = 2 * fastest, mixing = 2 * pressure.Stiffness(densest);
        double dt = Math.Min(longest, Math.Min(settings.Cfl * _dx / speed, 0.45 * _dx * _dx / mixing)), weight = (1 - speed * dt / _dx) / 2;
        for (int i = 0; i < n; i++)
        {
            double moving = (rho[i] - pressure.At(rho[i]) / mixing) / 2, excess = rho[i] * streams[i + 1].Up / (2 * speed);
            streams[i + 1] = (moving + excess, moving - excess);
        }

        (streams[0], streams[n + 1]) = ((streams[1].Down, streams[1].Up), (streams[n].Down, streams[n].Up));
        for (int i = 1; i < n; i++)
        {
            double up = streams[i].Up + weight * Limiter.Minmod.Slope(streams[i].Up - streams[i - 1].Up, streams[i + 1].Up - streams[i].Up);
            double down = streams[i + 1].Down - weight * Limiter.Minmod.Slope(streams[i + 2].Down - streams[i + 1].Down, streams[i + 1].Down - streams[i].Down);
            _fluxes[i] = speed * (up - down) - (pressure.At(rho[i]) - pressure.At(rho[i - 1])) / _dx;
        }

        return dt;
    }
}
