using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using Angio.Fields;

namespace Angio.Agents;

/// <summary>What one cell does in a step.</summary>
public delegate void CellRule<TState>(ref Cell cell, ref TState state);

/// <summary>What one cell does in a step, as a struct.</summary>
public interface ICellRule<TState>
{
    /// <summary>Gives one cell its turn.</summary>
    void Apply(ref Cell cell, ref TState state);
}

/// <summary>The cell whose turn it is in a rule.</summary>
public unsafe ref struct Cell
{
    private readonly Cells _cells;
    private readonly Body* _bodies;
    private readonly CellEvents _events;
    private readonly Dither _dither;
    private int _row;
    private int _voxel;
    private KeyedRandom _random;

    internal Cell(Cells cells, Body* bodies, CellEvents events, double dt)
    {
        (_cells, _events, Dt) = (cells, events, dt);
        _bodies = bodies;
        _dither = cells.Model.Schedule.Dither;
    }

    /// <summary>The time that this turn covers, in the scenario's unit.</summary>
    public double Dt { get; }

    /// <summary>Its identity.</summary>
    public readonly Entity Entity => _cells.Entities[_row];

    /// <summary>Its own random numbers for this rule and step.</summary>
    [UnscopedRef]
    public ref KeyedRandom Random => ref _random;

    /// <summary>Its centre. A position beyond a wall is moved onto the wall. To add a step to it, use <see cref="Move"/>.</summary>
    public Vector3 Position
    {
        readonly get => _bodies[_row].Position;
        set => (_bodies[_row].Position, _voxel) = (Inside(value), 0);
    }

    /// <summary>Its radius.</summary>
    public readonly double Radius
    {
        get => _bodies[_row].Radius;
        set => _bodies[_row].Radius = _dither.Set(_bodies[_row].Radius, Require.Positive(value, "A cell's radius"));
    }

    /// <summary>Its volume.</summary>
    public readonly double Volume
    {
        get => _bodies[_row].Volume;
        set => Radius = Body.RadiusOf(Require.Positive(value, "A cell's volume"));
    }

    /// <summary>Moves it, at most as far as a wall. Steps that are too short to change a <see cref="Position"/> in single precision still add up.</summary>
    public void Move(Vector3 step) => Position = _dither.Add(Position, step);

    /// <summary>A field's value in the voxel that holds its centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sense(Field field)
    {
        if (field.Owner.Model != _cells.Model)
        {
            FieldSet.ThrowForeign(field);
        }

        // No voxel has offset 0, so that stands for "not looked up yet".
        return field.ValueAt(_voxel != 0 ? _voxel : _voxel = field.Layout.OffsetOf(Position), inSpatialOrder: true);
    }

    /// <summary>Whether an event with this rate, per time, happens in this turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Happens(double rate)
    {
        // 1 - exp(-x) is at most x, so most draws are settled without the exponential.
        double draw = _random.Uniform(),
            expected = Require.Rate(rate, "A rate") * Dt;
        return draw < expected && draw < 1 - Math.Exp(-expected);
    }

    /// <summary>A component that was added with <see cref="Cells.With{T}"/>.</summary>
    public readonly ref T Get<T>()
        where T : unmanaged
    {
        var column = _cells.Table.ColumnOf<T>();
        if (typeof(T) == typeof(Body))
        {
            column.WasLent = true;
        }

        return ref column.Span<T>()[_row];
    }

    /// <summary>
    /// Splits it into two cells of half its volume, along a random direction. The daughter gets a new identity and the state that this cell has
    /// at the end of its turn, and first acts in the next pass.
    /// </summary>
    /// <param name="separation">The distance between the two centres; by default, their radius.</param>
    public void Divide(double? separation = null)
    {
        const double HalfVolumeRadius = 0.7937005259840998;
        Radius *= HalfVolumeRadius;
        var shift =
            _random.Direction(_cells.Model.Grid.Dimensions)
            * (float)(Require.NotNegative(separation ?? Radius, nameof(separation)) / 2);
        _events.Births.Add((_row, new Body(Inside(Position - shift), (float)Radius)));
        Position += shift;
    }

    /// <summary>Takes it out of the simulation.</summary>
    public readonly void Remove()
    {
        if (_events.Removals is not [.., var last] || last != _row)
        {
            _events.Removals.Add(_row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void BeginTurn(int row, in RandomKey key, ulong identity, ulong first, ulong second)
    {
        _row = row;
        _voxel = 0;
        _random = key.Stream(identity, first, second);
    }

    private readonly Vector3 Inside(Vector3 point) =>
        point - point == Vector3.Zero
            ? Vector3.ClampNative(point, _cells.Model.Grid.Low, _cells.Model.Grid.High)
            : throw new SimulationException($"The cell would move to {Cells.Describe(point)}.");
}
