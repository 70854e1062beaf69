using Stokesmith.Algebra;
using Stokesmith.Runtime;

namespace Stokesmith.Tests.Algebra;

public class MultifrontalSolverTests
{
    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(1, 1e-4, 1)]
    [InlineData(1, 1e-6, 1)]
    [InlineData(1e-8, 1e-4, 1)]
    [InlineData(1e-8, 1e-6, 0)]
    [InlineData(1e-8, 1e6, 1)]
    public void ReachesWorkingAccuracyWithFewDelayedPivots(double grading, double viscosity, double speed)
    {
        var system = grading < 1 ? OseenSystem.Graded(12, grading) : OseenSystem.Square(24);
        var matrix = system.Assemble(new SparseMatrix(system.CreatePattern()), viscosity, speed);
        using var solver = new MultifrontalSolver(matrix);
        solver.Factorise();
        AssertSolves(matrix, solver);
        Assert.InRange(solver.Flops / matrix.Pattern.Tree.Flops, 0.99, 1.3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-8)]
    public void RefusesAnUndeterminedPressure(double grading)
    {
        var system = grading < 1 ? OseenSystem.Graded(12, grading) : OseenSystem.Square(24);
        using var solver = new MultifrontalSolver(system.Assemble(new SparseMatrix(system.CreatePattern()), 0.01, 1, pinned: false));
        Assert.Contains("singular", Assert.Throws<SolverException>(solver.Factorise).Message);
    }

    /// <summary>Random cells over nodes of 0 to 5 unknowns, without a diagonal: most pivots are off it, and many are delayed.</summary>
    [Fact]
    public void AgreesWithDenseEliminationOnRandomPatterns()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 60; trial++)
        {
            var (matrix, dense) = RandomSystem(random, 3 * trial);
            int n = matrix.Pattern.Size;
            double[] rhs = RandomVector(n), x = new double[n], expected = [.. rhs];
            var pivots = new int[n];
            Assert.True(Dense.Factorise(dense, n, pivots));
            Dense.Solve(dense, n, pivots, expected);
            using var solver = new MultifrontalSolver(matrix);
            solver.Factorise();
            AssertSolves(matrix, solver);
            solver.Apply(rhs, x);
            Vectors.AddScaled(x, -1, expected);
            Assert.InRange(Vectors.MaxAbs(x), 0, 1e-7 * Vectors.MaxAbs(expected));
        }
    }

    private static (SparseMatrix Matrix, double[] Dense) RandomSystem(Random random, int nodes)
    {
        int[] starts = new int[nodes + 1];
        for (int node = 0; node < nodes; node++)
            starts[node + 1] = starts[node] + (node % 3 == 0 ? random.Next(2, 6) : random.Next(3));
        List<int[]> cells = [[]];
        for (int node = 0; node < nodes; node++)
            cells.Add([.. new[] { node, node - node % 3, random.Next(Math.Max(node / 60 * 60, node - 12), node + 1) }.Distinct()]);
        int[] cellStarts = new int[cells.Count + 1];
        for (int cell = 0; cell < cells.Count; cell++)
            cellStarts[cell + 1] = cellStarts[cell] + cells[cell].Length;

        var matrix = new SparseMatrix(new SparsePattern(starts, cellStarts, [.. cells.SelectMany(cell => cell)]));
        var dense = new double[starts[^1] * starts[^1]];
        for (int cell = 0; cell < cells.Count; cell++)
        {
            int[] unknowns = [.. cells[cell].SelectMany(node => Enumerable.Range(starts[node], starts[node + 1] - starts[node]))];
            var local = new List<double>();
            foreach (int i in unknowns)
            {
                foreach (int j in unknowns)
                {
                    local.Add(i == j ? 0 : (random.NextDouble() - 0.5) * (random.Next(8) == 0 ? 1 : 1e-3));
                    dense[i * starts[^1] + j] += local[^1];
                }
            }
            matrix.AddCell(cell, [.. local]);
        }
        return (matrix, dense);
    }

    private static double[] RandomVector(int n)
    {
        var random = new Random(n);
        return [.. Enumerable.Range(0, n).Select(_ => random.NextDouble() - 0.5)];
    }

    private static void AssertSolves(SparseMatrix matrix, MultifrontalSolver solver)
    {
        int n = matrix.Pattern.Size;
        double[] rhs = new double[n], x = new double[n], residual = new double[n];
        foreach (bool transposed in new[] { false, true })
        {
            matrix.Multiply(RandomVector(n), rhs, transposed);
            solver.Solve(rhs, x, transposed);
            matrix.Multiply(x, residual, transposed);
            Vectors.AddScaled(residual, -1, rhs);
            Assert.InRange(Vectors.MaxAbs(residual), 0, 1e-13 * (Vectors.MaxAbs(matrix.Values) * Vectors.MaxAbs(x) + Vectors.MaxAbs(rhs)));
            Assert.InRange(solver.BackwardError, 0, 1e-13);
        }
    }
}
