using System.Numerics;
using Angio.Fields;

namespace Angio.Agents;

/// <summary>
/// Persistent random motion: straight runs of random length, with a new direction for each. The turns fall at their own times within a step, so in
/// the open and without bias the mean square distance is 2 s^2 P (t - P (1 - exp(-t/P))) at any step: Othmer, Dunbar and Alt, J. Math. Biol. 26 (1988) 263-298.
/// Cells rebound from walls. Each number may be a formula of the cell's values and the fields.
/// </summary>
public sealed record Crawling
{
    /// <summary>s, in length per time. Fibroblasts make about 0.5 um/min, and T cells in a lymph node about 10 (Miller et al., Science 296 (2002) 1869-1873).</summary>
    public required Expr Speed { get; init; }

    /// <summary>P, the mean length of a run, in the scenario's unit of time: minutes for leukocytes, and about an hour for fibroblasts.</summary>
    public required Expr PersistenceTime { get; init; }

    /// <summary>From 0, the default, to 1. A new direction is that of Bias b + (1 - Bias) w, where b is the preferred direction and w a random one, as in PhysiCell.</summary>
    public Expr Bias { get; init; } = 0;

    /// <summary>The preferred direction is that of the sum of each sensitivity times its cue's gradient, plus <see cref="Towards"/>.</summary>
    public IReadOnlyList<(Field Cue, Expr Sensitivity)> Taxis { get; init; } = [];

    /// <summary>A fixed part of the preferred direction; none by default.</summary>
    public Vector3 Towards { get; init; }
}

/// <summary>The component that <see cref="Cells.Crawl"/> keeps.</summary>
/// <param name="Direction">The way that the cell is going, of length 1. Where it is zero, the cell turns at once.</param>
public record struct Bearing(Vector3 Direction);

internal sealed class CrawlingPass
{
    private const int Speed = 0;
    private const int PersistenceTime = 1;
    private const int Bias = 2;
    private const int FirstSensitivity = 3;
    private const int MostTurns = 10_000;

    private readonly Cells _cells;
    private readonly Field[] _cues;
    private readonly Vector3 _towards;
    private readonly CellFormulas _numbers;
    private readonly CellPass<Bearing, Turns> _pass;

    public CrawlingPass(Cells cells, string name, Crawling crawling)
    {
        cells.Ensure<Bearing>();
        _cells = cells;
        _cues = [.. crawling.Taxis.Select(taxis => FieldSet.Of(cells.Model).Own(taxis.Cue))];
        _towards = Directions.InSpace(Require.Place(crawling.Towards), cells.Model.Grid);
        _numbers = new CellFormulas(
            cells.Model,
            [
                new CellFormula("A speed", crawling.Speed, Least: 0),
                new CellFormula("A persistence time", crawling.PersistenceTime, Least: 0),
                new CellFormula("A bias", crawling.Bias, Least: 0, Most: 1),
                .. crawling.Taxis.Select(taxis => new CellFormula("A sensitivity", taxis.Sensitivity)),
            ]
        );
        _pass = new CellPass<Bearing, Turns>(cells, name, new Turns(this)) { MayLook = false };
    }

    public void Run(Tick tick)
    {
        _numbers.Take(_cells);
        _pass.Run(tick);
    }

    private void Crawl(ref Cell cell, ref Bearing bearing)
    {
        double persistence = _numbers[PersistenceTime, cell.Row];
        if (cell.Dt > MostTurns * persistence)
        {
            throw new SimulationException(
                FormattableString.Invariant(
                    $"A persistence time of {persistence} is far below the step. Use Migrate, with a diffusivity of speed^2 times that time, over the dimensions."
                )
            );
        }

        var direction = bearing.Direction == Vector3.Zero ? NewDirection(ref cell) : bearing.Direction;
        for (double left = cell.Dt; left > 0; )
        {
            double run = persistence * -Math.Log(cell.Random.Uniform());
            float length = (float)(_numbers[Speed, cell.Row] * Math.Min(run, left));
            cell.Put(Travel.Bouncing(_cells.Model.Grid, cell.Position, ref direction, length, cell.Dither));
            left -= run;
            direction = left > 0 ? NewDirection(ref cell) : direction;
        }

        bearing.Direction = direction;
    }

    private Vector3 NewDirection(ref Cell cell)
    {
        var random = cell.Random.Direction(_cells.Model.Grid.Dimensions);
        float bias = (float)_numbers[Bias, cell.Row];
        if (bias == 0)
        {
            return random;
        }

        var preferred = _towards;
        for (int cue = 0; cue < _cues.Length; cue++)
        {
            preferred += (float)_numbers[FirstSensitivity + cue, cell.Row] * cell.Gradient(_cues[cue]);
        }

        return Directions.Of(bias * Directions.Of(preferred) + (1 - bias) * random);
    }

    private readonly struct Turns(CrawlingPass pass) : ICellRule<Bearing>
    {
        public void Apply(ref Cell cell, ref Bearing state) => pass.Crawl(ref cell, ref state);
    }
}
