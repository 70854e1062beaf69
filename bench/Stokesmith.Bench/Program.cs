using Stokesmith.Bench;

// One line and one file for each sub-command.
(string Name, string Usage, Action<string[]> Run)[] commands =
[
    ("solver", SolverBench.Usage, SolverBench.Run),
    ("multigrid", MultigridBench.Usage, MultigridBench.Run),
    ("shapes", ShapesBench.Usage, ShapesBench.Run),
    ("point-files", ShapesBench.PointsUsage, ShapesBench.RunPoints),
    ("repeats", ShapesBench.RepeatsUsage, ShapesBench.RunRepeats),
    ("outputs", OutputsBench.Usage, OutputsBench.Run),
    ("mesh-file", MeshFileBench.Usage, MeshFileBench.Run),
    ("solid-file", MeshFileBench.SolidUsage, MeshFileBench.RunSolid),
    ("mesh-mutations", MeshMutationBench.Usage, MeshMutationBench.Run),
    ("tetrahedra", TetrahedraBench.Usage, TetrahedraBench.Run),
    ("honesty", HonestyBench.Usage, HonestyBench.Run),
    ("honesty-case", HonestyBench.CaseUsage, HonestyBench.PrintCase),
    ("classics", ClassicsBench.Usage, ClassicsBench.Run),
    ("unsteady", UnsteadyBench.Usage, UnsteadyBench.Run),
    ("bound", BoundBench.Usage, BoundBench.Run),
    ("solids", SolidsBench.Usage, SolidsBench.Run),
    ("stability", StabilityBench.Usage, StabilityBench.Run),
    ("ranks", RanksBench.Usage, RanksBench.Run),
    ("peers", PeersBench.Usage, PeersBench.Run),
    ("cube", PeersBench.CubeUsage, PeersBench.RunCube),
    ("drags", PeersBench.DragsUsage, PeersBench.RunDrags),
    ("shedding", PeersBench.UnsteadyUsage, PeersBench.RunUnsteady),
    ("cylinder3d", PeersBench.SolidUsage, PeersBench.RunSolid),
];

foreach (var command in commands.Where(command => command.Name == args.FirstOrDefault()))
{
    command.Run(args[1..]);
    return 0;
}
Console.Error.WriteLine("Usage: dotnet run --project bench/Stokesmith.Bench -- COMMAND");
foreach (var command in commands)
    Console.Error.WriteLine($"  {command.Name} {command.Usage}");
return 2;
