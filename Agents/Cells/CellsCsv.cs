using System.Numerics;

namespace Angio.Agents;

/// <summary>Reads PhysiCell's cells.csv. Version 1 has no header and numbers for types; version 2 has a header and names.</summary>
internal static class CellsCsv
{
    private const int MostTypesNamed = 8;

    public static IEnumerable<Body> Read(string path, Cells cells)
    {
        using var table = new TableReader(path, required: ["x", "y", "z"], withoutHeader: ["x", "y", "z", "type"]);
        int x = table.Column("x"), y = table.Column("y"), z = table.Column("z"), type = table.Column("type"), volume = table.Column("volume");
        var types = new HashSet<string>();
        long rows = 0;
        for (; table.Next(); rows++)
        {
            var position = new Vector3((float)table.Number(x), (float)table.Number(y), (float)table.Number(z));
            if (!cells.Model.Grid.Contains(position))
            {
                throw table.Error($"the cell at {Cells.Describe(position)} is outside the space {cells.Model.Grid}");
            }

            if (types.Count < MostTypesNamed && !table.Text(type).IsEmpty)
            {
                types.GetAlternateLookup<ReadOnlySpan<char>>().Add(table.Text(type));
            }

            bool keepsDefault = table.Text(volume).IsEmpty || table.Text(volume).Equals("skip", StringComparison.OrdinalIgnoreCase);
            yield return new Body(position, keepsDefault ? cells.Radius : (float)Body.RadiusOf(table.Positive(volume)));
        }

        string named = types.Count == 0 ? "" : $", whatever their type ({string.Join(", ", types)}{(types.Count == MostTypesNamed ? ", ..." : "")})";
        cells.Model.Notice($"All {rows} rows of {path} become cells of '{cells.Name}'{named}.");
        if (table.Unused.Any())
        {
            cells.Model.Notice($"These columns of {path} are not used: {string.Join(", ", table.Unused)}.");
        }
    }
}
