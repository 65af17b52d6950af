using System.Numerics;
using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>What a cell of <see cref="PhysiCell"/> has, besides its body and the behaviours that differ from cell to cell.</summary>
public record struct PhysiCellState
{
    /// <summary>The ID of its definition.</summary>
    public short Type { get; internal set; }

    /// <summary>Whether it lives, or how it has died.</summary>
    public Fate Fate { get; internal set; }

    /// <summary>The phase of its cycle or its death, counted from 0.</summary>
    public byte Phase { get; internal set; }

    /// <summary>Whether it yields to forces.</summary>
    public bool IsMovable { get; set; }

    /// <summary>Whether it has left the box, and so is frozen for good. Its body then stays on the wall.</summary>
    public bool IsOutside { get; internal set; }

    /// <summary>Its volume, in um^3.</summary>
    public CellVolume Volume { get; internal set; }

    /// <summary>The damage that it has suffered.</summary>
    public double Damage { get; set; }

    /// <summary>PhysiCell's simple pressure, from the last step of mechanics in which it was movable.</summary>
    public double Pressure { get; internal set; }

    internal double TimeInPhase { get; set; }

    internal double NucleusTarget { get; set; }

    internal double BurstVolume { get; set; }

    internal double DamageDelivered { get; set; }

    internal double TimeAttacked { get; set; }

    internal Entity AttackTarget { get; set; }

    internal Vector3 Motility { get; set; }

    internal Vector3 LastVelocity { get; set; }

    /// <summary>For a cell that is outside: from its body to where PhysiCell would have it.</summary>
    internal Vector3 Beyond { get; set; }

    /// <summary>The type that it was placed as, whose rates of growth it keeps through any transformation.</summary>
    internal short FirstType { get; set; }

    /// <summary>For a new daughter: the type that she is to take.</summary>
    internal short NextType { get; set; }

    internal bool IsNewborn { get; set; }

    /// <summary>PhysiCell never takes a cell that moves out of the box from its bin, so those inside still meet it.</summary>
    internal bool HasMovedOut { get; set; }

    /// <summary>PhysiCell lists a cell's neighbours only as it moves it, so one that has never been movable acts on none.</summary>
    internal bool KnowsNeighbours { get; set; }

    /// <summary>Whether its attack had a turn in this step. One that had none has lost its target.</summary>
    internal bool HasAttacked { get; set; }

    internal readonly bool IsDead => Fate != Fate.Alive;

    /// <summary>For a dead cell: 0 in apoptosis, 1 as it swells and 2 once it has burst.</summary>
    internal readonly int DeathPhase => Fate == Fate.Apoptotic ? 0 : 1 + Phase;

    internal readonly bool IsUnseen => IsOutside && !HasMovedOut;
}
