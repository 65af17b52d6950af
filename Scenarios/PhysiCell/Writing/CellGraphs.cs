using System.Globalization;
using Angio.Agents;

namespace Angio.Scenarios;

/// <summary>Writes who is whose neighbour, and who has a spring to whom: a line for each cell, with its ID, a colon and the others' IDs.</summary>
internal sealed class CellGraphs(Model model, ProjectBox box, ProjectTissue tissue)
{
    private readonly Neighbours _near = model.Neighbours(tissue.Forces.Reach, tissue.Cells);

    public void WriteNeighbours(string path, int[] rows)
    {
        var cells = tissue.Cells;
        double[] factors = cells.Values(tissue.Behaviours.Formula(Behaviour.AdhesionDistance));
        var reaches = rows.Where(row => !cells.States[row].IsUnseen)
            .ToDictionary(row => cells.Entities[row], row => factors[row] * cells.Bodies[row].Radius);
        Write(path, rows, row => cells.States[row].IsOutside ? [] : NeighboursOf(row, reaches));
    }

    public void WriteSprings(string path, int[] rows)
    {
        var ends = tissue
            .Springs.All.ToArray()
            .SelectMany(link => (Link[])[link, new(link.Target, link.Actor)])
            .ToLookup(link => link.Actor, link => link.Target);
        Write(path, rows, row => ends[tissue.Cells.Entities[row]]);
    }

    /// <summary>Only custom C++ makes attachments other than springs.</summary>
    public void WriteAttachments(string path, int[] rows) => Write(path, rows, _ => []);

    private List<Entity> NeighboursOf(int row, Dictionary<Entity, double> reaches)
    {
        var self = tissue.Cells.Entities[row];
        var body = tissue.Cells.Bodies[row];
        List<Entity> found = [];
        foreach (var other in _near.Around(body.Position, body.Radius))
        {
            if (
                other.Entity != self
                && reaches.TryGetValue(other.Entity, out double theirs)
                && other.Distance < reaches[self] + theirs
                && box.AreInAdjacentBins(body.Position, other.Position)
            )
            {
                found.Add(other.Entity);
            }
        }

        return found;
    }

    private void Write(string path, int[] rows, Func<int, IEnumerable<Entity>> others) =>
        File.WriteAllLines(
            path,
            rows.Select(row =>
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{CellColumns.IdOf(tissue.Cells.Entities[row])}: {string.Join(',', others(row).Select(CellColumns.IdOf).Order())}"
                )
            )
        );
}
