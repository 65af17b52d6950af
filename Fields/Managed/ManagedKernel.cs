using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio.Fields;

/// <summary>Runs a compiled formula along the rows of a grid.</summary>
internal sealed unsafe class ManagedKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LaneProgram _program;
    private readonly FieldLayout _layout;
    private readonly Workers _workers;
    private readonly PinnedList<nint> _arrays = new("a kernel");
    private readonly PinnedList<T> _uniforms = new("a kernel");
    private readonly Action<int, int> _runRows;
    private volatile bool _allFinite;

    public ManagedKernel(LaneProgram program, FieldLayout layout, Workers workers)
    {
        (_program, _layout, _workers) = (program, layout, workers);
        _arrays.Resize(program.Inputs.Count + program.Outputs.Length);
        _uniforms.Resize(program.Uniforms.Count);
        var rows = LaneCompiler.Bind<T, RowLanes, Action<ManagedKernel<T>, int, int>>(program, typeof(ManagedKernel<T>), nameof(RunRows));
        _runRows = (first, end) => rows(this, first, end);
    }

    /// <summary>Says whether every value written was finite.</summary>
    public bool Run(ReadOnlySpan<DeviceArray> inputs, ReadOnlySpan<DeviceArray> outputs)
    {
        for (int slot = 0; slot < inputs.Length; slot++)
        {
            var (i, j, k) = ((Neighbour)_program.Inputs[slot]).Shift;
            _arrays[slot] = (nint)((T*)inputs[slot].Start + (i + j * _layout.StrideY + k * _layout.StrideZ));
        }

        for (int slot = 0; slot < outputs.Length; slot++)
        {
            _arrays[inputs.Length + slot] = (nint)outputs[slot].Start;
        }

        for (int slot = 0; slot < _uniforms.Count; slot++)
        {
            _uniforms[slot] = T.CreateTruncating(_program.UniformValue(slot));
        }

        _allFinite = true;
        _workers.ForRanges(_layout.Rows, _layout.RowsWorthAThread, _runRows);
        return _allFinite;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RunRows<TCode>(ManagedKernel<T> kernel, int firstRow, int endRow)
        where TCode : struct, ILaneCode<RowLanes>
    {
        var layout = kernel._layout;
        var lanes = new RowLanes { Inputs = (T**)kernel._arrays.Start, Outputs = (T**)kernel._arrays.Start + kernel._program.Inputs.Count, Uniforms = kernel._uniforms.Start };
        int lastVector = (layout.Nx - 1) / Vector512<T>.Count * Vector512<T>.Count;
        var lastLanes = Vector512.LessThan(Vector512<T>.Indices, Vector512.Create(T.CreateTruncating(layout.Nx - lastVector)));
        for (int row = firstRow; row < endRow; row++)
        {
            nint start = layout.RowOffset(row), last = start + lastVector;
            for (lanes.At = start; lanes.At <= last; lanes.At += Vector512<T>.Count)
            {
                lanes.InRow = lanes.At == last ? lastLanes : Vector512<T>.AllBitsSet;
                default(TCode).Run(ref lanes);
            }
        }

        if (lanes.Faults.AsInt64() != Vector512<long>.Zero)
        {
            kernel._allFinite = false;
        }
    }

    internal struct RowLanes : ILanes<T>
    {
        public T** Inputs;
        public T** Outputs;
        public T* Uniforms;
        public nint At;
        public Vector512<T> InRow;
        public Vector512<T> Faults;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector512<T> Input(int slot) => Vector512.Load(Inputs[slot] + At);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector512<T> Uniform(int slot) => Vector512.Create(Uniforms[slot]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Output(int slot, Vector512<T> value)
        {
            value = LaneMath.Flush(value & InRow);
            value.Store(Outputs[slot] + At);

            // x - x has no bit set unless x is infinite or NaN.
            Faults |= value - value;
        }
    }
}
