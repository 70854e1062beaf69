using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;
using static Stokesmith.Algebra.Multifrontal.DirectSolver;

namespace Stokesmith.Tests.Algebra;

public class DirectSolverTests
{
    /// <summary>Degree 1 is MINI.</summary>
    [Theory]
    [InlineData(false, 2, 1, 0)]
    [InlineData(false, 2, 1e-4, 1)]
    [InlineData(false, 2, 1e-6, 1)]
    [InlineData(false, 8, 1e-4, 1)]
    [InlineData(true, 1, 1e-4, 1)]
    [InlineData(true, 2, 1e-4, 1)]
    [InlineData(true, 2, 1e-6, 0)]
    [InlineData(true, 2, 1e-6, 1)]
    [InlineData(true, 2, 1e6, 1)]
    [InlineData(true, 4, 1e-4, 1)]
    public void ReachesWorkingAccuracyFromEitherPrecision(bool graded, int degree, double viscosity, double speed)
    {
        var matrix = FlowMatrices.Jacobian(graded ? FlowMatrices.Graded(1) : FlowMatrices.Square(48 / degree), degree, viscosity, speed);
        foreach (var level in new[] { Care.Single, Care.Double })
        {
            using var solver = new DirectSolver(matrix) { Level = level };
            solver.Factorise();
            AssertSolves(matrix, solver);
            Assert.InRange(solver.Flops / matrix.Pattern.Tree.Flops, 0.99, 1.3);
        }
    }

    [Theory]
    [InlineData(false, true)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    [InlineData(true, false)]
    public void RefusesAnUndeterminedPressure(bool graded, bool singlePrecision)
    {
        var matrix = FlowMatrices.Jacobian(graded ? FlowMatrices.Graded(1) : FlowMatrices.Square(24), 2, 0.01, pinned: false);
        using var solver = new DirectSolver(matrix) { Level = singlePrecision ? Care.Single : Care.Double };
        Assert.Contains("singular", Assert.Throws<SolverException>(solver.Factorise).Message);
    }

    [Theory]
    [InlineData(0, "is empty")]
    [InlineData(double.NaN, "not a finite number")]
    [InlineData(double.PositiveInfinity, "not a finite number")]
    public void RefusesABrokenEquation(double value, string cause)
    {
        var matrix = FlowMatrices.Jacobian(FlowMatrices.Square(3), 2, 1);
        matrix.Values.AsSpan(0, matrix.Pattern.ColumnsOf(0).Length).Fill(value);
        using var solver = new DirectSolver(matrix);
        Assert.Contains(cause, Assert.Throws<SolverException>(solver.Factorise).Message);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void SinglePrecisionServesALargeMatrixInAnyUnits(double unit)
    {
        var matrix = FlowMatrices.Jacobian(FlowMatrices.Square(40), 2, 1e-3);
        double[] exact = RandomVector(matrix.Pattern.Size), rhs = new double[exact.Length], x = new double[exact.Length];
        Vectors.Scale(exact, unit);
        matrix.Multiply(exact, rhs);
        using var solver = new DirectSolver(matrix);
        solver.Factorise();
        solver.Apply(rhs, x);
        Assert.InRange(Distance(x, exact) / unit, 0, 1e-2);
        solver.Solve(rhs, x);
        Assert.InRange(Distance(x, exact) / unit, 0, 1e-10);
        Assert.Equal(Care.Single, solver.Level);
    }

    /// <summary>The rows (1, 1) and (1, 1 + ε): single precision rounds ε away, or leaves too little of it to refine with.</summary>
    [Theory]
    [InlineData(1e-10, false)]
    [InlineData(1.7e-7, false)]
    [InlineData(1.7e-7, true)]
    public void FallsBackToDoublePrecision(double epsilon, bool afterAGoodMatrix)
    {
        var matrix = new SparseMatrix(new SparsePattern([0, 2], [0, 1], [0]));
        using var solver = new DirectSolver(matrix) { Level = Care.Single };
        matrix.AddCell(0, [1, 1, 1, 2]);
        if (afterAGoodMatrix)
            solver.Factorise();
        matrix.Values[3] = 1 + epsilon;
        solver.Factorise();
        double[] x = new double[2];
        solver.Solve([0, matrix.Values[3] - 1], x);
        Assert.Equal(Care.Double, solver.Level);
        Assert.InRange(Distance(x, [-1, 1]), 0, 1e-12);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void GivesTheSameDigitsOnAnyNumberOfThreads(bool singlePrecision)
    {
        double[] Solve(int threads)
        {
            using var scope = Workers.Use(threads, CancellationToken.None);
            var matrix = FlowMatrices.Jacobian(FlowMatrices.Square(44), 3, 1e-4);
            using var solver = new DirectSolver(matrix) { Level = singlePrecision ? Care.Single : Care.Double };
            solver.Factorise();
            double[] x = RandomVector(matrix.Pattern.Size);
            solver.Apply(x, x);
            solver.Solve(x, x, transposed: true);
            return x;
        }
        Assert.True(Solve(1).AsSpan().SequenceEqual(Solve(5)));
    }

    [Fact]
    public void RefusesFactorsThatWouldNotFit()
    {
        using var solver = new DirectSolver(FlowMatrices.Jacobian(FlowMatrices.Square(24), 2, 1));
        MemoryBudget.Total = 2 << 20;
        Assert.Contains("the factorisation of 5427 unknowns needs", Assert.Throws<MemoryBudgetException>(solver.Factorise).Message);
    }

    /// <summary>Every straight line through the middle of this mesh crosses all of its 25 octaves; a ring crosses one.</summary>
    [Fact]
    public void OrdersAGradedMeshAsWellAsAUniformOne()
    {
        var graded = FlowMatrices.Jacobian(FlowMatrices.Graded(3), 2, 1).Pattern;
        var uniform = FlowMatrices.Jacobian(FlowMatrices.Square((int)Math.Sqrt(graded.CellCount / 2)), 2, 1).Pattern;
        Assert.InRange(graded.Tree.Flops, 0, 1.2 * uniform.Tree.Flops);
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
            double[] rhs = RandomVector(n), x = new double[n], expected = new double[n];
            Assert.True(Dense.Invert(dense, n));
            Dense.MultiplyAdd(new(dense, n, n), new(rhs, n, 1), new(expected, n, 1));
            using var solver = new DirectSolver(matrix);
            solver.Factorise();
            AssertSolves(matrix, solver);
            solver.Apply(rhs, x);
            Assert.InRange(Distance(x, expected), 0, 1e-7 * Vectors.MaxAbs(expected));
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

    private static double Distance(double[] x, double[] y) => Vectors.MaxAbs([.. x.Zip(y, (a, b) => a - b)]);

    private static void AssertSolves(SparseMatrix matrix, DirectSolver solver)
    {
        int n = matrix.Pattern.Size;
        double[] rhs = new double[n], x = new double[n], residual = new double[n];
        foreach (bool transposed in new[] { false, true })
        {
            matrix.Multiply(RandomVector(n), rhs, transposed);
            solver.Solve(rhs, x, transposed);
            matrix.Multiply(x, residual, transposed);
            Assert.InRange(Distance(residual, rhs), 0, 1e-13 * (Vectors.MaxAbs(matrix.Values) * Vectors.MaxAbs(x) + Vectors.MaxAbs(rhs)));
            Assert.InRange(solver.BackwardError, 0, 1e-13);
        }
    }
}
