using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Angio.Agents;

/// <summary>The concentrations of every copy of a network, in either precision.</summary>
internal abstract class Concentrations
{
    public abstract double this[Species species, int row] { get; set; }

    public abstract void Resize(int rows);

    /// <summary>Takes Runge-Kutta steps in every copy, and says whether all values stayed finite.</summary>
    public abstract bool Integrate(double step, int steps);
}

/// <summary>A copy in each lane. One vector of copies takes all its steps while its few kilobytes are in the nearest cache.</summary>
internal sealed unsafe class Concentrations<T> : Concentrations
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Workers _workers;
    private readonly ReactionNetwork _network;
    private readonly PinnedList<T>[] _columns;
    private readonly PinnedList<Vector512<T>>[] _scratch;
    private readonly PinnedList<T> _uniforms = new("a reaction network");
    private readonly LaneProgram _rates;
    private Action<Concentrations<T>, nint, T, int>? _takeSteps;
    private volatile bool _allFinite;

    public Concentrations(Model model, string name, ReactionNetwork network)
    {
        (_workers, _network) = (model.Workers, network);
        _columns =
            network.AllSpecies.Count > 0
                ?
                [
                    .. network.AllSpecies.Select(species =>
                        model.Store(new SavedList<T>($"{name}/{species.Name}")).Items
                    ),
                ]
                : throw new InvalidOperationException(
                    $"The network '{name}' has no species. Declare them before adding it to the model."
                );
        _scratch =
        [
            .. Enumerable.Range(0, _workers.Count).Select(_ => new PinnedList<Vector512<T>>("a reaction network")),
        ];
        _rates = new LaneProgram(network.Rates, network.AllSpecies) { OutputsAreSeparate = true };
    }

    public override double this[Species species, int row]
    {
        get => double.CreateTruncating(Column(species)[row]);
        set => Column(species)[row] = T.CreateTruncating(value);
    }

    public override void Resize(int rows) => Array.ForEach(_columns, column => column.Resize(rows));

    public override bool Integrate(double step, int steps)
    {
        const int VectorsPerTask = 8;
        int rows = _columns[0].Count,
            rowsPerTask = VectorsPerTask * Vector512<T>.Count;
        _takeSteps ??= LaneCompiler.Bind<T, StageLanes, Action<Concentrations<T>, nint, T, int>>(
            _rates,
            typeof(Concentrations<T>),
            nameof(TakeSteps)
        );
        _rates.ReadUniforms(_uniforms);
        _allFinite = true;
        _workers.For((rows + rowsPerTask - 1) / rowsPerTask, (task, thread) =>
        {
            var values = _scratch[thread].Scratch(4 * _columns.Length);
            for (
                int row = task * rowsPerTask;
                row < Math.Min(rows, (task + 1) * rowsPerTask);
                row += Vector512<T>.Count
            )
            {
                IntegrateVector(values, row, rows, T.CreateTruncating(step), steps);
            }
        });
        return _allFinite;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TakeSteps<TRates>(Concentrations<T> owner, nint scratch, T step, int steps)
        where TRates : struct, ILaneCode<StageLanes>
    {
        int species = owner._columns.Length;
        Vector512<T>* start = (Vector512<T>*)scratch,
            sum = start + species,
            one = sum + species,
            other = one + species;
        T half = step / T.CreateTruncating(2),
            third = step / T.CreateTruncating(3),
            sixth = step / T.CreateTruncating(6);
        for (; steps > 0; steps--)
        {
            // Each stage adds its slope to the sum, and sets the point at which the next one is taken.
            Stage<TRates>(new StageLanes(owner._uniforms.Start, start, start, one, half, start, sum, sixth));
            Stage<TRates>(new StageLanes(owner._uniforms.Start, one, start, other, half, sum, sum, third));
            Stage<TRates>(new StageLanes(owner._uniforms.Start, other, start, one, step, sum, sum, third));
            Stage<TRates>(new StageLanes(owner._uniforms.Start, one, start, other, step, sum, start, sixth));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Stage<TRates>(in StageLanes stage)
        where TRates : struct, ILaneCode<StageLanes>
    {
        var lanes = stage;
        default(TRates).Run(ref lanes);
    }

    private PinnedList<T> Column(Species species) =>
        species.Network == _network && species.Number < _columns.Length
            ? _columns[species.Number]
            : throw new InvalidOperationException($"'{species.Name}' is not a species of this network.");

    // A column has slack after its end, so the last vector may be read and written whole; its spare lanes are ignored.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void IntegrateVector(Vector512<T>* values, int row, int rows, T step, int steps)
    {
        for (int species = 0; species < _columns.Length; species++)
        {
            values[species] = Vector512.Load(_columns[species].Start + row);
        }

        _takeSteps!(this, (nint)values, step, steps);
        var faults = Vector512<T>.Zero;
        for (int species = 0; species < _columns.Length; species++)
        {
            LaneMath.Flush(values[species]).Store(_columns[species].Start + row);
            faults |= values[species] - values[species];
        }

        if (
            (
                faults & Vector512.LessThan(Vector512<T>.Indices, Vector512.Create(T.CreateTruncating(rows - row)))
            ).AsInt64() != Vector512<long>.Zero
        )
        {
            _allFinite = false;
        }
    }

    /// <summary>With k the rates at <paramref name="point"/>: next = start + reach k, and sum = sumSoFar + weight k.</summary>
    internal readonly struct StageLanes(
        T* uniforms,
        Vector512<T>* point,
        Vector512<T>* start,
        Vector512<T>* next,
        T reach,
        Vector512<T>* sumSoFar,
        Vector512<T>* sum,
        T weight
    ) : ILanes<T>
    {
        private readonly Vector512<T> _reach = Vector512.Create(reach);
        private readonly Vector512<T> _weight = Vector512.Create(weight);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<T> Input(int slot) => point[slot];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<T> Uniform(int slot) => Vector512.Create(uniforms[slot]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Output(int slot, Vector512<T> value)
        {
            next[slot] = LaneMath.MultiplyAdd(_reach, value, start[slot]);
            sum[slot] = LaneMath.MultiplyAdd(_weight, value, sumSoFar[slot]);
        }
    }
}
