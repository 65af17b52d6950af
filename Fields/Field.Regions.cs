using System.Numerics;

namespace Angio.Fields;

// Where a field is not free to change: outside the model's shape, and where it is held.
public sealed partial class Field
{
    private readonly List<(Func<Vector3, float> Depth, Field Mask, Expr Value)> _held = [];
    private Kernel? _hold;

    /// <summary>1 where its terms act, and 0 elsewhere; null if they act everywhere.</summary>
    internal Field? Free { get; private set; }

    /// <summary>The model's open voxels, unless this is a solver's coarser copy.</summary>
    internal Field? Open => Layout == Owner.Layout ? Owner.Open?.Mask : null;

    /// <summary>Holds it at a value in the voxels whose centres are inside a region, as a vessel or a reservoir would.</summary>
    /// <param name="region">Where. It must hold the centre of at least one voxel.</param>
    /// <param name="value">A number, or a formula that is evaluated whenever the field is advanced.</param>
    public Field Holding(Region region, Expr value)
    {
        if (TakesTerms())
        {
            RequireSameUnitOfTime("held");
            _held.Add((region.In(Owner.Model), Owner.Derive($"{Name} (held)"), Owner.Resolve(value)));
        }

        return this;
    }

    /// <summary>A term where it acts, and zero elsewhere.</summary>
    internal Expr WhereFree(Expr term) => Free is null ? term : If(Free > 0, term, 0);

    /// <summary>Called once the model's shape and the field's terms are complete.</summary>
    internal void Restrict()
    {
        Free = _held.Count > 0 ? Owner.Derive($"{Name} (free)") : Open;
        Reaction = WhereFree(Reaction);
        if (_held.Count > 0)
        {
            Owner.Model.Readers.Add(_ => FindHeld());
            Owner.Model.Initialisers.Add(Hold);
        }
    }

    internal void Hold()
    {
        if (_held.Count > 0)
        {
            _hold ??= new Kernel(
                (this, _held.Aggregate((Expr)this, (elsewhere, held) => If(held.Mask > 0, held.Value, elsewhere)))
            );
            _hold.Run();
        }
    }

    private void FindHeld()
    {
        foreach (var (depth, mask, _) in _held)
        {
            mask.Fill((x, y, z) => depth(new Vector3((float)x, (float)y, (float)z)) >= 0 ? 1 : 0);
            if (mask.Max() == 0)
            {
                throw new InputException(
                    $"A region in which '{Name}' is held has no voxel's centre inside it. Enlarge it, or use a finer grid."
                );
            }
        }

        Free!.Fill(
            (x, y, z) => _held.Exists(held => held.Depth(new Vector3((float)x, (float)y, (float)z)) >= 0) ? 0 : 1
        );
    }
}
