using System.Runtime.InteropServices;

namespace Angio.Hosting;

/// <summary>Turns Ctrl-C and SIGTERM into a request to stop after the step under way.</summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource _requested = new();
    private readonly PosixSignalRegistration[] _registrations;
    private volatile bool _deferred;

    public Interrupt() =>
        _registrations = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];

    /// <summary>From now on a signal only cancels this token. Before, there is nothing to save, and it ends the process at once.</summary>
    public CancellationToken Defer()
    {
        _deferred = true;
        return _requested.Token;
    }

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _requested.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        if (!_deferred)
        {
            Environment.Exit(ExitCode.Interrupted);
        }

        _requested.Cancel();
    }
}
