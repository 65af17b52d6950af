using System.Numerics;
using Angio.Agents;
using Angio.Fields;

namespace Angio.Scenarios;

/// <summary>Adds walls and motility to the forces on a cell, and moves it by the Adams-Bashforth method of two steps.</summary>
internal readonly struct Movement(Project project, ProjectTissue tissue, CellValue pressure) : ICellRule<PhysiCellState>
{
    private const float WallStrength = 100;
    private readonly Behaviours _behaviours = tissue.Behaviours;
    private readonly Field[] _fields = tissue.Fields;
    private readonly ProjectBox _box = project.Box;
    private readonly bool _hasWalls = project.HasWalls;
    private readonly float _dt = (float)project.Clocks.Mechanics;

    /// <summary>Puts a cell at a point. Beyond the box, it is frozen.</summary>
    public static void Put(ref Cell cell, ref PhysiCellState state, Vector3 point, ProjectBox box)
    {
        cell.Position = box.Nearest(point);
        state.IsOutside = !box.Contains(point);
        state.Beyond = point - cell.Position;
    }

    public void Apply(ref Cell cell, ref PhysiCellState state)
    {
        state.AttackTarget = state.HasAttacked ? state.AttackTarget : default;
        state.HasAttacked = false;
        if (state.IsOutside || !state.IsMovable)
        {
            return;
        }

        state.Pressure = cell.Sense(pressure);
        state.KnowsNeighbours = true;
        MaybeTurn(ref cell, ref state);
        var velocity = cell.Get<NetForce>().Force + state.Motility + (_hasWalls ? PushOfWall(cell) : default);
        var step = _dt * (1.5f * velocity - 0.5f * state.LastVelocity);
        state.LastVelocity = velocity;
        if (_box.Contains(cell.Position + step) || !float.IsFinite(step.LengthSquared()))
        {
            cell.Move(step);
        }
        else
        {
            Put(ref cell, ref state, cell.Position + step, _box);
            state.HasMovedOut = true;
        }
    }

    /// <summary>Only the nearest face pushes.</summary>
    private Vector3 PushOfWall(in Cell cell)
    {
        var aboveLow = cell.Position - _box.Low;
        var belowHigh = _box.High - cell.Position;
        var gaps = Vector3.MinNative(aboveLow, belowHigh);
        float nearest = float.MinNative(float.MinNative(gaps.X, gaps.Y), _box.IsFlat ? float.MaxValue : gaps.Z);
        if (nearest >= cell.Radius)
        {
            return default;
        }

        int axis =
            gaps.X == nearest ? 0
            : gaps.Y == nearest ? 1
            : 2;
        float overlap = 1 - nearest / (float)cell.Radius;
        var push = Vector3.Zero;
        push[axis] = (aboveLow[axis] <= belowHigh[axis] ? 1 : -1) * WallStrength * overlap * overlap;
        return push;
    }

    /// <summary>A new speed or gradient acts only when the cell turns.</summary>
    private void MaybeTurn(ref Cell cell, ref PhysiCellState state)
    {
        var type = _behaviours.Types[state.Type];
        if (
            !type.IsMotile
            || state.IsDead
            || cell.Random.Uniform() * _behaviours.Of(cell, state, Behaviour.Persistence) >= cell.Dt
        )
        {
            return;
        }

        double bias = _behaviours.Of(cell, state, Behaviour.Bias);
        var random = Slope.Of(cell.Random.Direction(_box.IsFlat || type.CrawlsInPlane ? 2 : 3));
        var direction = (bias * Preferred(cell, state, type) + (1 - bias) * random).Unit;
        state.Motility = (_behaviours.Of(cell, state, Behaviour.Speed) * direction).Narrowed;
    }

    private Slope Preferred(in Cell cell, in PhysiCellState state, CellDefinition type)
    {
        var sum =
            type.Steering == Steering.ByOneGradient
                ? type.CueDirection * Slope.Of(cell.Gradient(_fields[type.Cue]))
                : default;
        for (int substrate = 0; type.Steering >= Steering.ByGradients && substrate < _fields.Length; substrate++)
        {
            var gradient = Slope.Of(cell.Gradient(_fields[substrate]));
            sum +=
                _behaviours.Of(cell, state, Behaviour.Chemotaxis, substrate)
                * (type.Steering == Steering.ByGradients ? gradient : gradient.Unit);
        }

        return sum.Unit;
    }
}

/// <summary>A vector in double precision, since PhysiCell lets gradients far too small for single precision steer a cell.</summary>
internal readonly record struct Slope(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(X * X + Y * Y + Z * Z);

    public Slope Unit => 1 / Math.Sqrt(X * X + Y * Y + Z * Z + 1e-32) * this;

    public Vector3 Narrowed => new((float)X, (float)Y, (float)Z);

    public static Slope operator +(Slope a, Slope b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Slope operator *(double factor, Slope a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Slope Of(Vector3 vector) => new(vector.X, vector.Y, vector.Z);
}
