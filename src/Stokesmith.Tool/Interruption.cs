using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Stokesmith.Tool;

/// <summary>Ctrl-C and SIGTERM. They end the process at once, unless it is solving and has results to write first.</summary>
internal sealed class Interruption : IDisposable
{
    private const PosixSignal FileSizeExceeded = (PosixSignal)25;

    // Programs such as timeout send a signal twice; a person who insists takes longer.
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource source = new();
    private readonly List<PosixSignalRegistration> registrations;
    private volatile bool deferred;
    private long first;

    public Interruption()
    {
        registrations =
            [PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle)];

        // With this signal ignored, a file that passes the user's size limit fails like one on a full disk, with a message.
        if (!OperatingSystem.IsWindows())
            registrations.Add(PosixSignalRegistration.Create(FileSizeExceeded, context => context.Cancel = true));
    }

    /// <summary>From now on a signal only cancels the token.</summary>
    public CancellationToken Defer()
    {
        deferred = true;
        return source.Token;
    }

    public void Dispose() => registrations.ForEach(registration => registration.Dispose());

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = true;
        Interlocked.CompareExchange(ref first, Stopwatch.GetTimestamp(), 0);
        if (!deferred || Stopwatch.GetElapsedTime(first) > Echo)
            Environment.Exit((int)ExitCode.Interrupted);
        source.Cancel();
    }
}
