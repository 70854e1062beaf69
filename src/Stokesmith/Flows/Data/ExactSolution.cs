namespace Stokesmith.Flows.Data;

/// <summary>A known solution, for true errors. Without a pressure only the velocity's errors are measured.</summary>
internal sealed record ExactSolution(VectorData Velocity, ScalarData? Pressure);
