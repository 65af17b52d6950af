using System.Numerics;
using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>How PhysiCell divides a cell: where the two lie, what each holds, and the daughter's type.</summary>
internal sealed class Mitosis(Project project, ProjectTissue tissue)
{
    private readonly Behaviours _behaviours = tissue.Behaviours;
    private readonly CellNumber[] _internalized = tissue.Internalized;
    private readonly Links _springs = tissue.Springs;
    private readonly ProjectBox _box = project.Box;
    private readonly bool _dividesTowardsPoles = project.DividesTowardsPoles;

    // The daughter lies a whole radius away, and the mother steps half a radius back.
    public void Divide(ref Cell cell, ref PhysiCellState state)
    {
        var centre = cell.Position;
        var apart = (float)cell.Radius * DivisionAxis(ref cell.Random);
        var half = state.Volume.Scaled(0.5);
        HalveContents(cell, state.Type);
        state = state with { Volume = half, NucleusTarget = state.NucleusTarget / 2, TimeAttacked = 0 };
        var daughter = state with
        {
            IsMovable = true,
            IsNewborn = true,
            NextType = DaughtersType(ref cell, state),
            LastVelocity = default,
            Pressure = 0,
            KnowsNeighbours = false,
        };
        Movement.Put(ref cell, ref daughter, centre + apart, _box);
        cell.DivideInto(daughter, separation: 0);
        Movement.Put(ref cell, ref state, centre - apart / 2, _box);
        cell.Unlink(_springs);
    }

    /// <summary>In two dimensions it is flattened, and so is shorter than 1.</summary>
    private Vector3 DivisionAxis(ref KeyedRandom random)
    {
        var axis = random.Direction();
        if (_dividesTowardsPoles)
        {
            var (sin, cos) = float.SinCosPi((float)random.Uniform());
            axis = sin * random.Direction(dimensions: 2) + cos * Vector3.UnitZ;
        }

        return _box.IsFlat ? axis with { Z = 0 } : axis;
    }

    private void HalveContents(in Cell cell, int type)
    {
        foreach (var amount in _internalized)
        {
            cell[amount] /= 2;
        }

        bool[] conserves = _behaviours.Types[type].Conserves;
        for (int custom = 0; custom < conserves.Length; custom++)
        {
            cell[_behaviours.Customs[custom]] /= conserves[custom] ? 2 : 1;
        }
    }

    /// <summary>Chances that add up to more than 1 are taken from that of the mother's own type.</summary>
    private short DaughtersType(ref Cell cell, in PhysiCellState state)
    {
        int types = _behaviours.Types[state.Type].DividesAsymmetrically ? _behaviours.Types.Length : 0;
        double excess = -1;
        for (int type = 0; type < types; type++)
        {
            excess += _behaviours.Of(cell, state, Behaviour.AsymmetricDivision, type);
        }

        double left = cell.Random.Uniform();
        short drawn = state.Type;
        for (short type = 0; type < types; type++)
        {
            double chance =
                _behaviours.Of(cell, state, Behaviour.AsymmetricDivision, type)
                - (type == state.Type ? Math.Max(excess, 0) : 0);
            drawn = left >= 0 && left < chance ? type : drawn;
            left -=
                chance > -1e-12
                    ? chance
                    : throw new SimulationException(
                        "Its chances of asymmetric division into other types add up to more than 1."
                    );
        }

        return drawn;
    }
}
