using Stokesmith.Adaptivity;
using Stokesmith.Files.Results;
using Stokesmith.Flows;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Tool;

/// <summary>
/// Most of a small run's time is the runtime loading and compiling code on its first use. While the case is being read, an idle core
/// gets that done for the solver and the writers, by solving a tiny flow and throwing it away.
/// </summary>
internal static class WarmUp
{
    public static void Start() => new Thread(Run) { IsBackground = true }.UnsafeStart();

    private static void Run()
    {
        try
        {
            Solve();
        }
        catch (Exception)
        {
            // Whatever failed here must not end the real run, which reports its own failures.
        }
    }

    private static void Solve()
    {
        using var workers = Workers.Use(1, CancellationToken.None);
        var problem = new FlowProblem(StructuredMesh.Rectangle(default, new(1, 1), 3, 3, GridCells.Diagonal), new Fluid(1))
        {
            Boundaries = [new BoundaryCondition("top", BoundaryKind.Velocity) { Velocity = new VectorField(1, 0) }],
        };
        if (AdaptiveLoop.Run(problem, new RunOptions { Threads = 1 }) is { Flow: not null } result)
            ResultFile.Of(problem).ForEach(file => file.Write(Stream.Null, result));
    }
}
