using Stokesmith.Tool;

using var interruption = new Interruption();
return (int)CommandLine.Run(args, Terminal.OfProcess(), interruption.Defer);
