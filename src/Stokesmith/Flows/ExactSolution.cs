namespace Stokesmith.Flows;

/// <summary>A known solution, for true errors. Without a pressure only the velocity's errors are measured.</summary>
internal sealed record ExactSolution(VectorField Velocity, Field? Pressure);
