using System.IO.Hashing;
using System.Text;

namespace Angio.Agents;

/// <summary>When a drug is given. A step counts as dosed if it starts inside a window.</summary>
public sealed class Dosing
{
    private readonly Model _model;
    private readonly string _name;
    private readonly Window[] _declared;

    // Remembered, not derived from the windows: a fork may have another schedule than the one that put the drug there.
    private readonly SavedList<Window> _given;

    // A resume needs no input file, so the file's windows are state, with a hash of the path that they came from.
    private readonly SavedList<Window> _read;
    private readonly Saved<ulong> _readFrom;
    private string? _path;
    private Saved<double>? _chosen;

    internal Dosing(Model model, string name, (double Start, double End)[] windows)
    {
        foreach (var (start, end) in windows)
        {
            Require.Positive(end - start, $"The length of a dosing window of '{name}'");
        }

        (_model, _name, _declared) = (model, name, [.. windows.Select(window => new Window(window.Start, window.End))]);
        (_given, _read, _readFrom) = (
            model.Store(new SavedList<Window>($"state/{name} given")),
            model.Store(new SavedList<Window>($"state/{name} schedule")),
            model.State<ulong>($"{name} file")
        );
        Level = Expr.Varying(() => _chosen?.Value ?? (IsOn ? 1 : 0));
        model.Doses.Add((name, () => _given.Items.Span.ToArray().Select(window => (window.Start, window.End))));
        model.Readers.Add(ReadFile);
        model.Rule($"{name} dosing", Remember);
    }

    /// <summary>Whether the drug is given in the current step.</summary>
    public bool IsOn
    {
        get
        {
            if (_chosen is not null)
            {
                return _chosen.Value > 0;
            }

            foreach (var (start, end) in _path is null ? _declared : _read.Items.Span)
            {
                if (_model.Timer.HasReached(start) && !_model.Timer.HasReached(end))
                {
                    return true;
                }
            }

            return false;
        }
    }

    /// <summary>Whether any has been given so far. Until then the drug's field is zero, and need not be solved.</summary>
    public bool HasBegun => _given.Count > 0 || IsOn;

    /// <summary>1 while the drug is given and 0 otherwise, or a controller's dose, for use in a field's equation.</summary>
    public Expr Level { get; }

    /// <summary>
    /// Unless the path is null, takes the windows from a table with the columns drug, start and end instead. A time may name its unit (16d), as may its
    /// column (start_day). The file is read at the start, and by a fork that names another path; a resume does not need it.
    /// </summary>
    public Dosing OrFromFile(string? path)
    {
        _model.RequireComposing();
        _path = path;
        return this;
    }

    /// <summary>Lets a controller choose the <see cref="Level"/> in each step, in place of any windows.</summary>
    /// <param name="controller">The feedback law.</param>
    /// <param name="measured">What it observes. It may depend only on parameters and checkpointed state.</param>
    public Dosing ControlledBy(DoseController<Expr> controller, Func<double> measured)
    {
        var odes = _model.Odes($"{_name} controller");
        odes.Integration.Before($"{_name} dosing");
        var dose = odes.Reader(controller.Dose(odes, Expr.Varying(measured)));
        _chosen = _model.State<double>($"{_name} dose");
        _model
            .Rule($"{_name} dose", _ => _chosen.Value = Require.NotNegative(dose(), $"The dose of '{_name}'"))
            .Before($"{_name} controller");
        return this;
    }

    private void Remember(Tick tick)
    {
        if (!IsOn)
        {
            return;
        }

        if (_given.Items.Span is [.., var last] && last.End > tick.Time - tick.Dt / 2)
        {
            _given.Items.Span[^1].End = tick.Time + tick.Dt;
        }
        else
        {
            _given.Items.Add(new Window(tick.Time, tick.Time + tick.Dt));
        }
    }

    private void ReadFile()
    {
        ulong source = _path is null ? 0 : XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(_path));
        if (source == _readFrom.Value)
        {
            return;
        }

        _read.Items.Clear();
        _readFrom.Value = source;
        if (_path is not null)
        {
            DosingFile
                .Read(_path, _model, _name, out bool plainTimes)
                .OrderBy(window => (window.Start, window.End))
                .ToList()
                .ForEach(window => _read.Items.Add(window));
            string unit =
                plainTimes && _model.TimeUnit != TimeUnit.None
                    ? $" Its plain numbers are taken as {_model.TimeUnit.Symbol()}."
                    : "";
            _model.Notice($"{_path} gives {_read.Count} window{(_read.Count == 1 ? "" : "s")} of {_name}.{unit}");
        }
    }

    internal record struct Window(double Start, double End);
}
