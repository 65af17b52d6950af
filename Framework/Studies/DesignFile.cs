namespace Angio;

/// <summary>Reads a sweep's design: a column for each parameter that varies, and a row for each setting.</summary>
internal static class DesignFile
{
    public static List<KeyValuePair<string, string>[]> Read(string path, Scenario scenario)
    {
        using var table = new TableReader(
            path,
            scenario.Parameters.OfFiles is null
                ? [string.Join('|', scenario.Parameters.All.Select(parameter => parameter.Name))]
                : []
        );
        T At<T>(int column, Func<T> read)
        {
            try
            {
                return read();
            }
            catch (InputException error) when (!error.Message.StartsWith(path, StringComparison.Ordinal))
            {
                throw table.Error(error.Message.TrimEnd('.'), column);
            }
        }

        var columns = table
            .Columns.Index()
            .Where(column =>
                column.Item != ""
                && !(
                    TableReader.IsRemark(column.Item)
                    && scenario.Parameters.All.All(parameter => parameter.Name != column.Item)
                )
            )
            .Select(column => (column.Index, Parameter: At(column.Index, () => scenario.Parameters.Find(column.Item))))
            .OrderBy(column => scenario.Parameters.All.ToList().IndexOf(column.Parameter))
            .ToList();
        foreach (var (index, parameter) in columns)
        {
            if (
                table.Unit(index) != ""
                && !table.Unit(index).Equals(parameter.Declared.Unit, StringComparison.OrdinalIgnoreCase)
            )
            {
                throw table.Error(
                    $"it is in {table.Unit(index)}, but the parameter {(parameter.Declared.Unit == "" ? "has no unit" : $"is in {parameter.Declared.Unit}")}",
                    index
                );
            }
        }

        string Value(int column, Parameter parameter)
        {
            string text = table.Text(column).IsEmpty
                ? throw table.Error("the value is missing", column)
                : table.Text(column).ToString();
            text = parameter.IsNumber && text.Any(char.IsAsciiDigit) ? Parameter.Format(table.Number(column)) : text;
            return SettingsFile.ValueFrom(path, parameter, text);
        }

        var rows = new List<KeyValuePair<string, string>[]>();
        while (rows.Count <= Sweep.MostMembers && table.Next())
        {
            rows.Add([
                .. columns.Select(column =>
                    KeyValuePair.Create(
                        column.Parameter.Name,
                        At(column.Index, () => Value(column.Index, column.Parameter))
                    )
                ),
            ]);
            if (
                table
                    .Columns.Index()
                    .FirstOrDefault(column => column.Item == "" && !table.Text(column.Index).IsEmpty) is
                { Item: "" } unnamed
            )
            {
                throw table.Error($"'{table.Text(unnamed.Index)}' is in a column that has no name");
            }
        }

        return rows.Count > 0 ? rows : throw new InputException($"{path} has a header but no settings.");
    }
}
