using static Angio.CsvText;

namespace Angio;

/// <summary>series.csv, kept up to date while a run goes on.</summary>
internal sealed class SeriesFile : IDisposable
{
    private readonly Series _series;
    private readonly FileStream _file;
    private int _written;

    /// <summary>Starts the file again from the series, which drops whatever a killed run wrote after its last checkpoint.</summary>
    public SeriesFile(string path, Series series)
    {
        _series = series;
        Files.WriteWhole(path, stream =>
        {
            stream.Write(Line(series.Columns.Select(Text)));
            CatchUp(stream);
        });
        _file = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }

    public void CatchUp() => CatchUp(_file);

    /// <summary>Ends the file with a row that is not part of the series, for a run that stops between two recorded steps.</summary>
    public void Close(double[] row) => _file.Write(Line(row.Select(Number)));

    public void Sync() => Disk.Sync(_file, _file.Name);

    public void Dispose() => _file.Dispose();

    private void CatchUp(Stream stream)
    {
        for (; _written < _series.Count; _written++)
        {
            stream.Write(Line(_series.Row(_written).ToArray().Select(Number)));
        }
    }
}
