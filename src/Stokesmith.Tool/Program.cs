using Stokesmith.Algebra.Distributed;
using Stokesmith.Tool;

// A launcher makes the output look like a screen wherever it goes, and control codes would spoil it.
var launcher = Launcher.Find(Environment.GetEnvironmentVariable);
if (launcher is null)
    WarmUp.StartFor(args);
else
    Environment.SetEnvironmentVariable("TERM", "dumb");
using var interruption = new Interruption();
var terminal = Terminal.OfProcess();
var job = launcher is { Size: > 1 } ? new Job(launcher, args, terminal) : null;
var code = job?.Begin() == false ? ExitCode.Success : CommandLine.Run(args, terminal, interruption.Defer, job);

// A launcher ends all ranks as soon as one fails, and could cut the first one's message short.
return (int)(job is { IsSilent: true } ? ExitCode.Success : code);
