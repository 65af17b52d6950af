namespace Angio.Fields;

/// <summary>In a kernel's formula, a field's value some voxels away from the one being computed.</summary>
internal sealed class Neighbour(Field source, int di, int dj, int dk) : Expr
{
    public Field Field => source;

    public (int I, int J, int K) Shift => (di, dj, dk);

    /// <summary>The layers of ghost voxels that it reaches.</summary>
    public int Depth => Math.Max(Math.Abs(di), Math.Max(Math.Abs(dj), Math.Abs(dk)));

    /// <summary>A whole formula, evaluated some voxels along an axis.</summary>
    public static Expr Along(Expr formula, int axis, int voxels) => formula.Substitute(symbol => Of(symbol) is { Shift: var (i, j, k) } near
        ? new Neighbour(near.Field, i + (axis == 0 ? voxels : 0), j + (axis == 1 ? voxels : 0), k + (axis == 2 ? voxels : 0))
        : symbol);

    public static Neighbour? Of(Expr symbol) => symbol is Field field ? new Neighbour(field, 0, 0, 0) : symbol as Neighbour;

    public override bool Equals(object? obj) => obj is Neighbour other && other.Field == Field && other.Shift == Shift;

    public override int GetHashCode() => HashCode.Combine(Field, Shift);
}
