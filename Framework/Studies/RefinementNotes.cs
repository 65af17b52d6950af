using System.Collections.Concurrent;

namespace Angio;

/// <summary>What the blocks of a model tell a study of its convergence, as it is composed and as it runs.</summary>
internal sealed class RefinementNotes
{
    private readonly ConcurrentDictionary<
        (ulong Seed, string System),
        List<(double Until, double SubStep)>
    > _subSteps = [];

    /// <summary>Why the step is part of the model and not a choice of method; null if it is not.</summary>
    public string? StepIsFixed { get; set; }

    /// <summary>The same for the grid.</summary>
    public string? GridIsFixed { get; set; }

    /// <summary>Whether the author's code has asked for voxels by their numbers, which mean other places on another grid.</summary>
    public bool NumbersVoxels { get; set; }

    public bool HasFields { get; set; }

    /// <summary>Whether anything but fields is kept in the model's precision.</summary>
    public bool HasNetworks { get; set; }

    /// <summary>Notes the mean length of the sub-steps that a system chose for itself, up to a time.</summary>
    public void NoteSubSteps(Model model, double until, double length) => Of(model).Add((until, length));

    /// <summary>That length at a time; infinite where none was noted.</summary>
    public double SubStepAt(Model model, double time)
    {
        var noted = Of(model);
        int found = noted.BinarySearch((time + model.Timer.Instant, 0));
        int index = Math.Min(found < 0 ? ~found : found, noted.Count - 1);
        return index < 0 ? double.PositiveInfinity : noted[index].SubStep;
    }

    // Each replica has its own seed.
    private List<(double Until, double SubStep)> Of(Model model) =>
        _subSteps.GetOrAdd((model.Seed, model.Schedule.Running?.Name ?? ""), _ => []);
}
