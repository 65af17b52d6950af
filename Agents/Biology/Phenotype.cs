namespace Angio.Agents;

/// <summary>How cells grow, divide and die, for <see cref="Cells.Live"/>. Each rate is a number, or a formula of the cell's values and the fields.</summary>
public sealed record Phenotype
{
    /// <summary>Their cycle; <see cref="CellCycle.Live"/> by default.</summary>
    public CellCycle Cycle { get; init; } = CellCycle.Live;

    /// <summary>What multiplies the pace of its first phase: 0 arrests a cell there. It is 1 by default.</summary>
    public Expr CycleEntry { get; init; } = 1;

    /// <summary>How their volume changes. A cell rests at the volume that it has in its first turn.</summary>
    public VolumeGrowth Growth { get; init; } = VolumeGrowth.Living;

    /// <summary>How often a living cell begins apoptosis, per time; never by default. PhysiCell's usual rate is 0.00319 per hour.</summary>
    public Expr ApoptosisRate { get; init; } = 0;

    /// <summary>The same for necrosis. PhysiCell's usual rate is one in six hours, below 2.5 mmHg of oxygen.</summary>
    public Expr NecrosisRate { get; init; } = 0;

    /// <summary>The course of apoptosis.</summary>
    public CellDeath Apoptosis { get; init; } = CellDeath.Apoptosis;

    /// <summary>The course of necrosis.</summary>
    public CellDeath Necrosis { get; init; } = CellDeath.Necrosis;
}

/// <summary>Whether a cell lives, or how it has died.</summary>
public enum Fate : byte
{
    /// <summary>It grows and cycles.</summary>
    Alive,

    /// <summary>It has begun apoptosis.</summary>
    Apoptotic,

    /// <summary>It has begun necrosis.</summary>
    Necrotic,
}

/// <summary>The component that <see cref="Cells.Live"/> keeps. It can also be a population's state.</summary>
public record struct Vitals
{
    /// <summary>Whether it lives. A rule may set it, to kill the cell.</summary>
    public Fate Fate { get; set; }

    /// <summary>Where it is in its cycle.</summary>
    public CycleClock Cycle { get; set; }

    /// <summary>The parts of its volume. They follow a rule that changes the cell's size.</summary>
    public CellVolume Volume { get; internal set; }

    /// <summary>The volume at which it rests.</summary>
    public double RestingVolume { get; set; }

    internal double VolumeAtDeath { get; set; }

    /// <summary>Above 0 once a dead cell has begun to shrink.</summary>
    internal double TimeShrinking { get; set; }
}

internal sealed class PhenotypePass
{
    private const int CycleEntry = 0;
    private const int ApoptosisRate = 1;
    private const int NecrosisRate = 2;

    // Of the volume: a radius in single precision holds no more.
    private const double Rounding = 1e-5;

    // Of the volume at death, since a radius must stay above zero.
    private const double LeastRemains = 1e-9;

    private readonly Cells _cells;
    private readonly Phenotype _phenotype;
    private readonly CellFormulas _rates;
    private readonly CellPass<Vitals, Turns> _pass;

    public PhenotypePass(Cells cells, string name, Phenotype phenotype)
    {
        cells.Ensure<Vitals>();
        foreach (var death in (CellDeath[])[phenotype.Apoptosis, phenotype.Necrosis])
        {
            Require.Rate(death.Duration, "The duration of a death");
            Require.Positive(death.BurstsAt, nameof(death.BurstsAt));
        }

        _cells = cells;
        _phenotype = phenotype;
        _rates = new CellFormulas(
            cells.Model,
            new CellFormula("The pace of cycle entry", phenotype.CycleEntry, Least: 0),
            new CellFormula("The rate of apoptosis", phenotype.ApoptosisRate, Least: 0),
            new CellFormula("The rate of necrosis", phenotype.NecrosisRate, Least: 0)
        );
        _pass = new CellPass<Vitals, Turns>(cells, name, new Turns(this)) { MayLook = false };
    }

    public void Run(Tick tick)
    {
        _rates.Take(_cells);
        _pass.Run(tick);
    }

    private static void Decay(ref Cell cell, ref Vitals vitals, CellDeath death)
    {
        vitals.VolumeAtDeath = vitals.VolumeAtDeath > 0 ? vitals.VolumeAtDeath : vitals.Volume.Total;
        bool isWhole = vitals.TimeShrinking == 0 && vitals.Volume.Total < death.BurstsAt * vitals.VolumeAtDeath;
        var swelling = isWhole ? death.Swelling : null;
        var volume = (swelling ?? death.Shrinking).Advance(cell, vitals.Volume, target: default);
        vitals.Volume = volume.Total > LeastRemains * vitals.VolumeAtDeath ? volume : vitals.Volume;
        vitals.TimeShrinking += swelling is null ? cell.DtIn(death.Shrinking.Unit) : 0;
        cell.Volume = vitals.Volume.Total;
        if (swelling is null && vitals.TimeShrinking >= death.Duration * (1 - Clock.Slack))
        {
            cell.Remove();
        }
    }

    private void FollowBody(in Cell cell, ref Vitals vitals)
    {
        vitals.RestingVolume = vitals.RestingVolume > 0 ? vitals.RestingVolume : cell.Volume;
        if (vitals.Volume.Total == 0)
        {
            vitals.Volume = _phenotype.Growth.AtRest(cell.Volume);
        }
        else if (Math.Abs(cell.Volume / vitals.Volume.Total - 1) > Rounding)
        {
            vitals.Volume = vitals.Volume.Scaled(cell.Volume / vitals.Volume.Total);
        }
    }

    private void Live(ref Cell cell, ref Vitals vitals)
    {
        var clock = vitals.Cycle;
        bool divides = _phenotype.Cycle.Advance(ref cell, ref clock, _rates[CycleEntry, cell.Row]);
        bool grows = _phenotype.Cycle.Phases[vitals.Cycle.Phase].Grows;
        var target = _phenotype.Growth.AtRest((grows ? 2 : 1) * vitals.RestingVolume);
        vitals.Cycle = clock;
        vitals.Volume = _phenotype.Growth.Advance(cell, vitals.Volume, target);
        cell.Volume = vitals.Volume.Total;
        if (divides)
        {
            vitals.Volume = vitals.Volume.Scaled(0.5);
            cell.DivideInto(vitals with { Fate = DrawFate(ref cell) });
        }

        vitals.Fate = DrawFate(ref cell);
    }

    private Fate DrawFate(ref Cell cell)
    {
        double apoptosis = _rates[ApoptosisRate, cell.Row];
        double either = apoptosis + _rates[NecrosisRate, cell.Row];
        return !cell.Happens(either) ? Fate.Alive
            : double.IsInfinity(apoptosis) || cell.Random.Chance(apoptosis / either) ? Fate.Apoptotic
            : Fate.Necrotic;
    }

    private readonly struct Turns(PhenotypePass pass) : ICellRule<Vitals>
    {
        public void Apply(ref Cell cell, ref Vitals state)
        {
            pass.FollowBody(cell, ref state);
            if (state.Fate != Fate.Alive)
            {
                Decay(
                    ref cell,
                    ref state,
                    state.Fate == Fate.Apoptotic ? pass._phenotype.Apoptosis : pass._phenotype.Necrosis
                );
            }
            else
            {
                pass.Live(ref cell, ref state);
            }
        }
    }
}
