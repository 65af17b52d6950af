namespace Angio.Fields;

/// <summary>Solves fields on an OpenCL device.</summary>
internal sealed unsafe class OpenClBackend : Backend
{
    // As TILES in Sweeps.cl.
    private const int Tiles = 4;

    private readonly OpenClQueue _queue;
    private readonly OpenClSource _source;
    private readonly bool _isDouble;
    private readonly int? _workItems;
    private readonly OpenClArray _faults;
    private readonly Dictionary<string, nint> _kernels = [];
    private OpenClArray? _scratch;

    /// <param name="device">Where to run.</param>
    /// <param name="isDouble">The precision.</param>
    /// <param name="workItems">For a CPU, how many long, vectorised work-items share each kernel; null for a work-item a voxel or line.</param>
    public OpenClBackend(OpenClDevice device, bool isDouble, int? workItems)
    {
        (_isDouble, _workItems) = (isDouble, workItems);
        _queue = new OpenClQueue(device);
        _source = new OpenClSource(isDouble, gpuShape: workItems is null);
        _faults = _queue.Allocate(sizeof(int), "a flag");
    }

    public override DeviceArray Allocate(long bytes, string purpose) => _queue.Allocate(bytes, purpose);

    public override Launcher Compile(LaneProgram program, FieldLayout layout)
    {
        nint kernel = _queue.CreateKernel(_source.Formula(program), "formula");
        int[] distinctSlots =
        [
            .. program.Inputs.Cast<Neighbour>().Index().DistinctBy(read => read.Item.Field).Select(read => read.Index),
        ];
        return (inputs, outputs) =>
        {
            var call = new OpenClCall(_queue, kernel, _isDouble);
            call.Array(_faults);
            call.Layout(layout);
            call.Integers(layout.Bands);
            foreach (int slot in distinctSlots)
            {
                call.Array(inputs[slot]);
            }

            foreach (var output in outputs)
            {
                call.Array(output);
            }

            for (int slot = 0; slot < program.Uniforms.Count; slot++)
            {
                call.Reals(program.UniformValue(slot));
            }

            call.Enqueue(_workItems is null ? layout.Rows * layout.Nx : layout.Bands * layout.Nz, _workItems);
        };
    }

    public override void FillGhosts(Field field, int depth)
    {
        var layout = field.Layout;
        int depthZ = layout.Grid.Dimensions > 2 ? depth : 0;
        var call = Begin("Ghosts.cl", "fill_ghosts", field);
        call.Integers(depth, depthZ);
        for (int axis = 1; axis < 3; axis++)
        {
            var (low, high) = (field.Walls[2 * axis], field.Walls[2 * axis + 1]);
            call.Integers(low.IsPeriodic ? 1 : 0, low.Inset, high.Inset);
            call.Reals(low.Scale, low.Offset, high.Scale, high.Offset);
        }

        call.Enqueue((_workItems is null ? layout.Nx : 1) * (layout.Nz + 2 * depthZ), _workItems);
    }

    public override void Sweep(Field field, Tridiagonal system)
    {
        var layout = field.Layout;
        var call = Begin(
            "Sweeps.cl",
            _workItems is null ? "sweep_lines"
                : system.Axis == 0 ? "sweep_rows"
                : "sweep_bundles",
            field
        );
        call.Array(system.Factors);
        call.Reals(system.Coupling, system.LowOffset, system.HighOffset);
        call.Integers(system.IsPeriodic ? 1 : 0, system.FindsChanges ? 1 : 0);
        call.Reals(system.Dither.Gain, system.WrapDither.Gain);
        if (_workItems is not { } workItems)
        {
            call.Array(Scratch(system.FindsChanges ? layout.Bytes : 1));
            call.Integers(system.Axis);
            call.Enqueue((int)(layout.Grid.VoxelCount / layout.Count(system.Axis)), null);
        }
        else if (system.Axis == 0)
        {
            int perGroup = Tiles * layout.Lanes,
                groups = (layout.Rows + perGroup - 1) / perGroup;
            call.Array(Scratch(2L * Math.Min(workItems, groups) * layout.StrideY * perGroup * layout.ItemSize));
            call.Enqueue(groups, workItems);
        }
        else
        {
            var bundles = Bundles.Along(system.Axis, layout);
            long perItem = (long)layout.Count(system.Axis) * Bundles.Width * layout.Lanes * layout.ItemSize;
            call.Array(Scratch(system.FindsChanges ? Math.Min(workItems, bundles.Count) * perItem : 1));
            call.Integers(
                layout.Count(system.Axis),
                layout.Stride(system.Axis),
                bundles.Vectors,
                bundles.Sheets,
                Bundles.Width
            );
            call.Enqueue(bundles.Count, workItems);
        }
    }

    protected override double ScaledDot(Field a, Field b, double scaleA, double scaleB) =>
        Reduce(a, b, scaleA, scaleB, largest: false);

    public override double Largest(Field a) => Reduce(a, a, 1, 1, largest: true);

    public override void Resample(Field from, Field to, Resampling weights, bool add)
    {
        var call = Begin("Multigrid.cl", "resample", to);
        call.Array(from.Array);
        call.Integers(from.Layout.StrideY, from.Layout.StrideZ, from.Layout.Origin, add ? 1 : 0);
        call.Array(weights.Voxels);
        call.Array(weights.Weights);
        call.Integers(weights.Taps);
        call.Array(Scratch((long)(_workItems ?? 1) * from.Layout.StrideY * from.Layout.ItemSize));
        call.Enqueue(_workItems is null ? to.Layout.Rows * to.Layout.Nx : to.Layout.Rows, _workItems);
    }

    public override bool Finish()
    {
        int faults;
        _queue.Check(
            _queue.Cl.EnqueueReadBuffer(
                _queue.Handle,
                _faults.ForKernel(),
                true,
                0,
                sizeof(int),
                &faults,
                0,
                null,
                null
            ),
            "finish its work"
        );
        return faults == 0;
    }

    public override void Dispose() => _queue.Dispose();

    private double Reduce(Field a, Field b, double scaleA, double scaleB, bool largest)
    {
        var layout = a.Layout;
        var rows = Scratch((long)layout.Rows * layout.ItemSize);
        var call = Begin("Multigrid.cl", "reduce_rows", a);
        call.Array(b.Array);
        call.Array(rows);
        call.Integers(largest ? 1 : 0);
        call.Reals(scaleA, scaleB);
        call.Enqueue(layout.Rows, _workItems);
        byte* values = rows.ForReading();
        double all = 0;
        for (int row = 0; row < layout.Rows; row++)
        {
            double value = _isDouble ? ((double*)values)[row] : ((float*)values)[row];
            all = largest ? Math.Max(all, value) : all + value;
        }

        return all;
    }

    private OpenClArray Scratch(long bytes) =>
        _scratch = _scratch?.Memory.Length >= bytes ? _scratch : _queue.Allocate(bytes, "a solver");

    private OpenClCall Begin(string file, string name, Field field)
    {
        if (!_kernels.TryGetValue(name, out nint kernel))
        {
            _kernels[name] = kernel = _queue.CreateKernel(_source.File(file), name);
        }

        var call = new OpenClCall(_queue, kernel, _isDouble);
        call.Array(field.Array);
        call.Layout(field.Layout);
        return call;
    }
}
