namespace Angio.Scenarios;

/// <summary>The state of a cell of <see cref="VascularTumour"/>, whose population "tumour" is a Cells&lt;StateMachine&lt;TumourPhase&gt;&gt;.</summary>
public enum TumourPhase : byte
{
    /// <summary>Resting, and free to enter the cycle.</summary>
    Quiescent,

    /// <summary>Preparing to divide, which it does at the end of this phase.</summary>
    Sg2,

    /// <summary>Growing back to full size after a division.</summary>
    G1,

    /// <summary>Short of nutrient, and releasing VEGF.</summary>
    Hypoxic,

    /// <summary>Dead.</summary>
    Dead,
}
