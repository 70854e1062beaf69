using Stokesmith.Algebra.Distributed;
using Stokesmith.Tool;

WarmUp.StartFor(args);
using var interruption = new Interruption();
return Ranks.Run(() => (int)CommandLine.Run(args, Terminal.OfProcess(), interruption.Defer));
