using System.Runtime.InteropServices;
using Stokesmith.Algebra.Distributed;
using Stokesmith.Tool;

using var interruption = new CancellationTokenSource();

// The first signal ends the run in good order. A second ends the process at once, which leaves the files whole too.
void Interrupt(PosixSignalContext context)
{
    context.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
}

using var controlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
return Ranks.Run(() => (int)CommandLine.Run(args, Terminal.OfProcess(), interruption.Token));
