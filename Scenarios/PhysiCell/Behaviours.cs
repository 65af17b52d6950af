using System.Runtime.CompilerServices;
using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>Each cell's behaviours. Most are those of its type; one that any rule, file or distribution sets is a number that every cell has.</summary>
internal sealed class Behaviours
{
    private const double LeastVolume = 1e-12;
    private readonly CellNumber?[] _own;

    // For each type: the numbers that nothing of that type sets, and so follow its definition through a fork.
    private readonly int[][] _following;
    private readonly int[] _stored;
    private readonly int[] _stoppedByDeath;
    private readonly int[] _uptakes;
    private readonly double[] _highest;
    private readonly Expr _isDead;

    public Behaviours(Project project, Cells<PhysiCellState> cells)
    {
        Type = cells.Value((in state) => state.Type);
        _isDead = cells.Value((in state) => state.IsDead ? 1 : 0);
        _highest =
        [
            .. Enumerable
                .Range(0, project.Vocabulary.Layout.Count)
                .Select(behaviour => FindHighest(project, behaviour)),
        ];
        Types = project.Definitions;
        Layout = project.Vocabulary.Layout;
        int[] inAll =
        [
            .. Layout.All(Behaviour.Custom),
            .. project.OwnBehaviours,
            .. project.CellsFile?.Behaviours ?? [],
        ];
        int[][] varying =
        [
            .. Types.Select(
                (definition, type) =>
                    (int[])
                        [
                            .. inAll,
                            .. project.Rules.Where(rule => rule.Type == type).Select(rule => rule.Behaviour),
                            .. definition.Distributions.Select(each => each.Behaviour).OfType<int>(),
                        ]
            ),
        ];
        _stored = [.. varying.SelectMany(own => own).Distinct().Except([Layout[Behaviour.Movable]]).Order()];
        _following = [.. varying.Select(own => _stored.Except(own).ToArray())];
        _own = new CellNumber?[Layout.Count];
        Array.ForEach(_stored, behaviour => _own[behaviour] = cells.Number(project.Vocabulary.NameOf(behaviour)));
        _stoppedByDeath = [.. Layout.All(Behaviour.Secretion, Behaviour.Export).Intersect(_stored)];
        _uptakes = [.. Layout.All(Behaviour.Uptake).Intersect(_stored)];
        Varying = varying;
        Customs = [.. Layout.All(Behaviour.Custom).Select(behaviour => _own[behaviour]!)];
    }

    public CellDefinition[] Types { get; }

    public BehaviourLayout Layout { get; }

    /// <summary>Each cell's type, as a formula.</summary>
    public Expr Type { get; }

    /// <summary>For each type, the behaviours that can differ from its definition's.</summary>
    public int[][] Varying { get; }

    public CellNumber[] Customs { get; }

    /// <summary>What death leaves of a rate of exchange.</summary>
    public static double LeftByDeath(Behaviour kind) =>
        kind switch
        {
            Behaviour.Secretion or Behaviour.Export => 0,
            Behaviour.Uptake => 0.1,
            _ => 1,
        };

    public static void Resize(in Cell cell, ref PhysiCellState state, CellVolume volume)
    {
        state.Volume = volume;
        cell.Volume = Math.Max(volume.Total, LeastVolume);
    }

    /// <summary>As PhysiCell sets a volume: the targets are scaled too, so it lasts.</summary>
    public static void Scale(in Cell cell, ref PhysiCellState state, double factor)
    {
        state.NucleusTarget *= factor;
        Resize(cell, ref state, state.Volume.Scaled(factor));
    }

    /// <summary>A value that no cell's is above, among these behaviours.</summary>
    public double Highest(params Behaviour[] kinds) => Layout.All(kinds).Max(behaviour => _highest[behaviour]);

    public CellNumber? NumberOf(int behaviour) => _own[behaviour];

    /// <summary>Whether a cell of this type can have any of these behaviours above zero.</summary>
    public bool MayHave(int type, params Behaviour[] kinds) =>
        Layout.All(kinds).Any(behaviour => Types[type].Values[behaviour] != 0 || Varying[type].Contains(behaviour));

    public bool AnyMayHave(params Behaviour[] kinds) =>
        Enumerable.Range(0, Types.Length).Any(type => MayHave(type, kinds));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(in Cell cell, in PhysiCellState state, Behaviour kind, int member = 0) =>
        _own[Layout[kind, member]] is { } number ? cell[number] : Types[state.Type].Values[Layout[kind, member]];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(CellView cell, in PhysiCellState state, Behaviour kind, int member = 0) =>
        _own[Layout[kind, member]] is { } number ? cell[number] : Types[state.Type].Values[Layout[kind, member]];

    /// <summary>The same as a formula, which is a plain number where all cells agree.</summary>
    public Expr Formula(Behaviour kind, int member = 0)
    {
        if (_own[Layout[kind, member]] is { } number)
        {
            return number;
        }

        Expr alive = Types[0][kind, member];
        for (int type = 1; type < Types.Length; type++)
        {
            alive =
                Types[type][kind, member] == Types[type - 1][kind, member]
                    ? alive
                    : Expr.If(Type < type - 0.5, alive, Types[type][kind, member]);
        }

        return alive * Expr.If(_isDead > 0, LeftByDeath(kind), 1);
    }

    public void Set(in Cell cell, ref PhysiCellState state, int behaviour, double value)
    {
        if (_own[behaviour] is { } number)
        {
            cell[number] = value;
        }
        else
        {
            state.IsMovable = value > 0.5;
        }
    }

    /// <summary>Gives a cell the behaviours of its type. One that has changed type keeps the custom data that this conserves.</summary>
    public void TakeOn(in Cell cell, int type, bool keepsConserved)
    {
        foreach (int behaviour in _stored)
        {
            int custom = behaviour - Layout[Behaviour.Custom];
            if (!keepsConserved || custom < 0 || !Types[type].Conserves[custom])
            {
                cell[_own[behaviour]!] = Types[type].Values[behaviour];
            }
        }
    }

    public void FollowDefinition(in Cell cell, int type)
    {
        foreach (int behaviour in _following[type])
        {
            cell[_own[behaviour]!] = Types[type].Values[behaviour];
        }
    }

    public void StopExchange(in Cell cell)
    {
        foreach (int behaviour in _stoppedByDeath)
        {
            cell[_own[behaviour]!] = 0;
        }

        foreach (int behaviour in _uptakes)
        {
            cell[_own[behaviour]!] *= LeftByDeath(Behaviour.Uptake);
        }
    }

    private static double FindHighest(Project project, int behaviour) =>
        (
            (double[])
                [
                    .. project.Definitions.Select(type => type.Values[behaviour]),
                    .. project.Rules.Where(rule => rule.Behaviour == behaviour).Select(rule => rule.Rule.Saturation),
                    .. project
                        .Definitions.SelectMany(type => type.Distributions)
                        .Where(each => each.Behaviour == behaviour)
                        .Select(each => each.Highest),
                    project.CellsFile?.Highest(behaviour) ?? 0,
                    project.OwnBehaviours.Contains(behaviour) ? double.PositiveInfinity : 0,
                ]
        ).Max();
}
