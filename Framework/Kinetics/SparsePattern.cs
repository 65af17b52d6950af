using System.Runtime.CompilerServices;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Angio;

/// <summary>
/// Gaussian elimination without pivoting, for matrices that share one pattern of zeros, with a matrix in each lane.
/// The plain loops run over all rows and columns; here the operations that touch no zero are listed once, ahead of time.
/// </summary>
internal sealed unsafe class SparsePattern
{
    // For each pivot: the entries below it and to its right, and where the product of each two goes.
    private readonly (int Entry, int Row)[][] _below;
    private readonly (int Entry, int Column)[][] _right;
    private readonly int[][] _updated;

    public SparsePattern(int size, Func<int, int, bool> isFilled)
    {
        int[] all = [.. Enumerable.Range(0, size)];
        var places = new OrderedDictionary<(int Row, int Column), int>();
        int Place(int row, int column) =>
            places.TryAdd((row, column), places.Count) ? places.Count - 1 : places[(row, column)];
        bool Has(int row, int column) => isFilled(row, column) || places.ContainsKey((row, column));

        Array.ForEach(all, pivot => Place(pivot, pivot));
        _below = new (int, int)[size][];
        _right = new (int, int)[size][];
        _updated = new int[size][];
        foreach (int pivot in all)
        {
            int[] later = all[(pivot + 1)..];
            _below[pivot] = [.. later.Where(row => Has(row, pivot)).Select(row => (Place(row, pivot), row))];
            _right[pivot] =
            [
                .. later.Where(column => Has(pivot, column)).Select(column => (Place(pivot, column), column)),
            ];
            _updated[pivot] =
            [
                .. from below in _below[pivot] from right in _right[pivot] select Place(below.Row, right.Column),
            ];
        }

        Entries = [.. places.Keys];
    }

    /// <summary>The entries that are not zero, or that elimination fills. The diagonal comes first.</summary>
    public (int Row, int Column)[] Entries { get; }

    /// <summary>Factorises in place. The diagonal is left with one over each pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise(Lanes* matrix)
    {
        for (int pivot = 0; pivot < _below.Length; pivot++)
        {
            matrix[pivot] = Lanes.One / matrix[pivot];
            int[] updated = _updated[pivot];
            int next = 0;
            foreach (var below in _below[pivot])
            {
                matrix[below.Entry] *= matrix[pivot];
                foreach (var right in _right[pivot])
                {
                    matrix[updated[next++]] -= matrix[below.Entry] * matrix[right.Entry];
                }
            }
        }
    }

    /// <summary>Replaces a right side with the solution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Lanes* factors, Lanes* values)
    {
        for (int pivot = 0; pivot < _below.Length; pivot++)
        {
            foreach (var below in _below[pivot])
            {
                values[below.Row] -= factors[below.Entry] * values[pivot];
            }
        }

        for (int pivot = _right.Length - 1; pivot >= 0; pivot--)
        {
            foreach (var right in _right[pivot])
            {
                values[pivot] -= factors[right.Entry] * values[right.Column];
            }

            values[pivot] *= factors[pivot];
        }
    }
}
