using Stokesmith.Adaptivity;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Files.Results;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Tool;

/// <summary>
/// Most of a small run's time is the runtime loading and compiling code on its first use. While the case is being read, an idle core
/// gets that done for the solver and the writers, by solving a tiny flow and throwing it away.
/// </summary>
internal static class WarmUp
{
    /// <summary>It only glances at the arguments, to start before all else.</summary>
    public static void StartFor(string[] arguments)
    {
        bool oneThread = Environment.ProcessorCount == 1 || arguments.AsSpan().IndexOf(["--threads", "1"]) >= 0;
        if (arguments is ["run", ..] && !oneThread)
            new Thread(Run) { IsBackground = true }.UnsafeStart();
    }

    private static void Run()
    {
        try
        {
            using var workers = Workers.Use(1, CancellationToken.None);
            Factorise(DirectSolver.Care.Double);
            Solve();
            Factorise(DirectSolver.Care.Single);
        }
        catch (Exception)
        {
            // Whatever failed here must not end the real run, which reports its own failures.
        }
    }

    // The kernels come first, since they alone must be compiled and the run needs them last.
    private static void Factorise(DirectSolver.Care precision)
    {
        const int Nodes = 4, PerNode = 20, Size = 2 * PerNode;
        var matrix = new SparseMatrix(new SparsePattern([0, 20, 40, 60, 80], [0, 2, 4, 6], [0, 1, 1, 2, 2, 3]));
        double[] local = new double[Size * Size], vector = new double[Nodes * PerNode];
        Vectors.FillWithNoise(local);
        Vectors.FillWithNoise(vector);
        for (int cell = 0; cell < Nodes - 1; cell++)
            matrix.AddCell(cell, local);
        using var solver = new DirectSolver(matrix) { Level = precision };
        solver.Factorise();
        solver.Solve(vector, vector);
        foreach (int columns in (ReadOnlySpan<int>)[1, 3, 6])
            Dense.MultiplyAdd(new(local, 1, 1), new(local, 1, columns), new(vector, 1, columns));
    }

    private static void Solve()
    {
        var problem = new FlowProblem(StructuredMesh.Rectangle(default, new(1, 1), 3, 3, GridCells.Diagonal), new Fluid(1))
        {
            Boundaries = [new BoundaryCondition("top", BoundaryKind.Velocity) { Velocity = new VectorData(1, 0) }],
        };
        if (AdaptiveLoop.Run(problem, new RunOptions { Threads = 1 }) is { Flow: not null } result)
            ResultFile.Of(problem).ForEach(file => file.Write(Stream.Null, result));
    }
}
