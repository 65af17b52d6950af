using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Angio.Fields;

namespace Angio.Agents;

/// <summary>Each cell adds an amount to the voxel that holds its centre.</summary>
internal static unsafe class CellDeposit
{
    public interface IAmount
    {
        float Of(int row, in Body body);
    }

    public static Expr Of<TAmount>(Cells cells, TAmount amount, Action? prepare = null)
        where TAmount : struct, IAmount
    {
        var layout = FieldSet.Of(cells.Model).Layout;
        return Deposit.Of(
            cells.Model,
            cells.Name,
            () =>
            {
                prepare?.Invoke();
                return cells.Count;
            },
            (block, into) =>
                Contribute(cells.BodyRows.Slice(block.Start, block.Count), block.Start, layout, amount, into)
        );
    }

    private static void Contribute<TAmount>(
        ReadOnlySpan<Body> bodies,
        int firstRow,
        FieldLayout layout,
        TAmount amount,
        Contributions into
    )
        where TAmount : struct, IAmount
    {
        into.MakeRoom(bodies.Length, out var offsets, out var amounts);
        layout.OffsetsOf(MemoryMarshal.Cast<Body, Vector4>(bodies), offsets);
        int count = 0;
        for (int i = 0; i < bodies.Length; i++)
        {
            // Written always and kept only if not zero: which cells count is too random for a branch.
            float given = amount.Of(firstRow + i, bodies[i]);
            offsets[count] = offsets[i];
            amounts[count] = given;
            count += Unsafe.BitCast<float, int>(given) != 0 ? 1 : 0;
        }

        into.Count += count;
    }

    public readonly struct One : IAmount
    {
        public float Of(int row, in Body body) => 1;
    }

    public readonly struct Volume : IAmount
    {
        public float Of(int row, in Body body) => 4 * MathF.PI / 3 * body.Radius * body.Radius * body.Radius;
    }

    public readonly struct Taken(CellFormulas formulas, int formula = 0) : IAmount
    {
        public float Of(int row, in Body body) => (float)formulas[formula, row];
    }

    public readonly struct Where<TState>(Column states, Func<TState, bool> test) : IAmount
        where TState : unmanaged
    {
        public float Of(int row, in Body body) => Unsafe.BitCast<bool, byte>(test(((TState*)states.Start)[row]));
    }
}
