namespace Stokesmith.Algebra.Distributed;

internal enum RankTask { Load, Start, Factorise, Solve, SolveTransposed, Destroy, Stop }

/// <summary>What the first rank asks all ranks to do, and to which of the linear systems that are alive.</summary>
internal readonly record struct Request(RankTask Operation, int System = 0, double Threshold = 0, long Entries = 0);
