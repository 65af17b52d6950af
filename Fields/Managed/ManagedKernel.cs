using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Angio.Fields;

/// <summary>Runs a compiled formula along the rows of a grid.</summary>
internal sealed unsafe class ManagedKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PrefetchBytes = 4096;
    private readonly LaneProgram _program;
    private readonly FieldLayout _layout;
    private readonly Workers _workers;
    private readonly PinnedList<nint> _arrays = new("a kernel");
    private readonly PinnedList<T> _uniforms = new("a kernel");
    private readonly Action<int, int> _runBands;
    private volatile bool _allFinite;

    public ManagedKernel(LaneProgram program, FieldLayout layout, Workers workers)
    {
        (_program, _layout, _workers) = (program, layout, workers);
        _arrays.Resize(program.Inputs.Count + program.Outputs.Length);
        var bands = LaneCompiler.Bind<T, RowLanes, Action<ManagedKernel<T>, int, int>>(
            program,
            typeof(ManagedKernel<T>),
            nameof(RunBands)
        );
        _runBands = (first, end) => bands(this, first, end);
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

        _program.ReadUniforms(_uniforms);
        _allFinite = true;
        _workers.ForRanges(
            _layout.Bands * _layout.Nz,
            1 + _layout.RowsWorthAThread * _layout.Bands / _layout.Ny,
            _runBands
        );
        return _allFinite;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RunBands<TCode>(ManagedKernel<T> kernel, int firstUnit, int endUnit)
        where TCode : struct, ILaneCode<RowLanes>
    {
        // Every call comes before the first vector: one that lives across a call is kept in memory for the whole loop.
        var layout = kernel._layout;
        int bands = layout.Bands,
            inputs = kernel._program.Inputs.Count;
        var lanes = new RowLanes
        {
            Inputs = (T**)kernel._arrays.Start,
            Outputs = (T**)kernel._arrays.Start + inputs,
            Uniforms = kernel._uniforms.Start,
        };
        Vector512<T> step = Vector512.Create(T.CreateTruncating(Vector512<T>.Count));
        lanes.RowLength = Vector512.Create(T.CreateTruncating(layout.Nx));
        for (int unit = firstUnit; unit < endUnit; unit++)
        {
            var (band, k) = Math.DivRem(unit, layout.Nz);
            nint stride = layout.StrideY,
                end = layout.Offset(0, Workers.Share(layout.Ny, band + 1, bands), k);
            int row = Workers.Share(layout.Ny, band, bands);

            // Assigning a tuple to fields of the lanes would take their address, and keep them all in memory.
            lanes.Plane = T.CreateTruncating(k);
            for (lanes.At = layout.Offset(0, row, k); lanes.At < end; row++)
            {
                lanes.Row = T.CreateTruncating(row);
                lanes.Column = Vector512<T>.Indices;
                for (
                    nint rowEnd = lanes.At + stride;
                    lanes.At < rowEnd;
                    lanes.At += Vector512<T>.Count, lanes.Column += step
                )
                {
                    default(TCode).Run(ref lanes);
                }
            }
        }

        // Streamed stores are not otherwise ordered before the signal that this range is done.
        if (Sse.IsSupported)
        {
            Sse.StoreFence();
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
        public T Row;
        public T Plane;
        public Vector512<T> Column;
        public Vector512<T> RowLength;
        public Vector512<T> Faults;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector512<T> Input(int slot) => Vector512.Load(Inputs[slot] + At);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector512<T> Uniform(int slot) => Vector512.Create(Uniforms[slot]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector512<T> Index(int slot) => slot == 0 ? Column : Vector512.Create(slot == 1 ? Row : Plane);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Prefetch(int slot)
        {
            if (Sse.IsSupported)
            {
                Sse.Prefetch1((byte*)(Inputs[slot] + At) + PrefetchBytes);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Output(int slot, Vector512<T> value) => Kept(value).Store(Outputs[slot] + At);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Stream(int slot, Vector512<T> value) => Kept(value).StoreAlignedNonTemporal(Outputs[slot] + At);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Vector512<T> Kept(Vector512<T> value)
        {
            value = LaneMath.Flush(
                Vector512.ConditionalSelect(Vector512.LessThan(Column, RowLength), value, Vector512<T>.Zero)
            );

            // x - x has no bit set unless x is infinite or NaN.
            Faults |= value - value;
            return value;
        }
    }
}
