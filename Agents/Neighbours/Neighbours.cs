using System.Numerics;
using static Angio.Expr;

namespace Angio.Agents;

/// <summary>
/// Who is whose neighbour among some populations. A rule can go through a cell's neighbours, and each cell can have sums over them, which are
/// taken at the start and then at the point of the step where they are declared. A cell is not its own neighbour.
/// </summary>
public sealed class Neighbours
{
    // What twelve neighbours give where PhysiCell's default repulsion and adhesion balance.
    private const double UsualPressure = 0.027288820670331;

    private readonly Model _model;
    private readonly CellIndex _index;
    private readonly Mechanics? _withForces;

    internal Neighbours(Model model, Reach reach, IReadOnlyList<Cells> populations, Mechanics? withForces = null)
    {
        model.RequireComposing();
        _model = model;
        _index = new CellIndex(model, reach, populations);
        _withForces = withForces;
    }

    /// <summary>The neighbours of the cell whose turn it is, which may be of any population.</summary>
    public NearbyCells Of(scoped in Cell cell) => new(_index, cell.Position, (float)cell.Radius, cell.Entity);

    /// <summary>The cells that would be neighbours of a sphere, or with a radius of 0, of a point.</summary>
    public NearbyCells Around(Vector3 point, double radius = 0) =>
        new(_index, point, (float)Require.NotNegative(radius), default);

    /// <summary>The number of each cell's neighbours.</summary>
    public CellValue Count(string name) => Sum(name, 1);

    /// <summary>The sum of a formula over each cell's neighbours. With <see cref="Cells.Member"/>, it counts those of one population.</summary>
    public CellValue Sum(string name, Expr value) => Sum(name, pair => pair.Other(value));

    /// <summary>The same for a formula of both cells and their distance.</summary>
    public CellValue Sum(string name, Func<CellPair, Expr> term) => Declare(name, term, isMean: false);

    /// <summary>The mean of a formula over each cell's neighbours; 0 for a cell that has none.</summary>
    public CellValue Mean(string name, Expr value) => Declare(name, pair => pair.Other(value), isMean: true);

    /// <summary>
    /// How hard each cell is squeezed: the sum of (1 - d/R)^2 over the neighbours that it overlaps, where R is the sum of the radii, over 0.02729.
    /// It is about 1 in a relaxed tissue in three dimensions. This is PhysiCell's "simple pressure": Ghaffarizadeh et al., PLoS Comput. Biol. 14 (2018) e1005991.
    /// </summary>
    public CellValue Pressure(string name) =>
        Sum(name, pair => Pow(Max(1 - pair.Distance / pair.Contact, 0), 2) / UsualPressure);

    private CellValue Declare(string name, Func<CellPair, Expr> term, bool isMean)
    {
        name = _model.Qualified(name);
        var sum = new NeighbourSum(_model.Named(name, new CellValue($"the sum '{name}'")), term, isMean);
        var pass = new NeighbourSumPass(_model, _index, sum);
        if (_withForces is null)
        {
            _model.Rule(name, _ => pass.Run()).LeavesAgentsAlone = true;
        }
        else
        {
            _withForces.AlsoSum(sum);
        }

        // By then, every population has joined and every cell has been placed.
        _model.WhenComposed(() =>
        {
            _index.Joined.Populations.ToList().ForEach(cells => cells.AddNumber(name, sum.Value));
            _model.Initially(pass.Run);
        });
        return sum.Value;
    }
}
