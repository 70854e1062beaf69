using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Geometry;
using Stokesmith.Runtime;
using static Stokesmith.Algebra.Multifrontal.DirectSolver;

namespace Stokesmith.Tests.Algebra;

public class SymmetricAndComplexTests
{
    [Theory]
    [InlineData(false, 1, false)]
    [InlineData(false, 2, true)]
    [InlineData(true, 2, false)]
    [InlineData(true, 4, true)]
    public void StokesFlowTakesHalfTheWork(bool graded, int degree, bool inSingle)
    {
        var matrix = FlowMatrices.Jacobian(graded ? FlowMatrices.Graded(1) : FlowMatrices.Square(40), degree, 1e-3, speed: 0);
        using var solver = new DirectSolver(matrix, symmetric: true) { UsesSymmetry = true, Level = inSingle ? Care.Single : Care.Double };
        solver.Factorise();
        AssertSolves(matrix, solver, transposed: false);
        Assert.InRange(solver.Flops / matrix.Pattern.Tree.Flops, 0.49, 0.65);
    }

    /// <summary>Without a diagonal, no pivot is found until unknowns are added to each other.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(3)]
    public void CountsTheNegativeEigenvalues(double diagonal)
    {
        var random = new Random(2);
        for (int cells = 3; cells < 40; cells += 4)
        {
            var matrix = Chain(cells);
            int n = matrix.Pattern.Size;
            var dense = new double[n * n];
            for (int cell = 0; cell < cells; cell++)
            {
                var local = new double[16];
                for (int i = 0; i < 4; i++)
                {
                    for (int j = 0; j <= i; j++)
                        local[4 * i + j] = local[4 * j + i] = (i == j ? diagonal : 1) * (random.NextDouble() - 0.5);
                }

                matrix.AddCell(cell, local);
                for (int entry = 0; entry < 16; entry++)
                    dense[(2 * cell + entry / 4) * n + 2 * cell + entry % 4] += local[entry];
            }

            var eigenvalues = new double[n];
            Dense.SymmetricEigen(dense, n, eigenvalues, new double[n * n]);
            using var solver = WithInertia(matrix);
            solver.Factorise();
            Assert.Equal(eigenvalues.Count(value => value < 0), solver.NegativeEigenvalues());
            AssertSolves(matrix, solver, transposed: false);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SolvesAComplexMatrixAndItsAdjointOnAnyNumberOfThreads(bool inSingle)
    {
        var real = FlowMatrices.Jacobian(FlowMatrices.Square(30), 3, 1e-2);
        var other = FlowMatrices.Jacobian(FlowMatrices.Square(30), 3, 3e-2, speed: -2);
        var matrix = new SparseMatrix(real.Pattern, complex: true);
        real.Values.CopyTo(matrix.Values, 0);
        other.Values.CopyTo(matrix.Imaginary!.Values, 0);
        double[] Solve(int threads)
        {
            using var scope = Workers.Use(threads, CancellationToken.None);
            using var solver = new DirectSolver(matrix) { Level = inSingle ? Care.Single : Care.Double };
            solver.Factorise();
            AssertSolves(matrix, solver, transposed: true);
            Assert.Equal(inSingle, solver.Level == Care.Single);
            return AssertSolves(matrix, solver, transposed: false);
        }

        Assert.True(Solve(1).AsSpan().SequenceEqual(Solve(3)));
    }

    /// <summary>The residual is formed cell by cell in the runtime's own complex numbers.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CondensesAComplexSystem(bool adjoint)
    {
        var space = new ProductSpace(new Space(FlowMatrices.Square(3), Element.Lagrange(ReferenceCell.Triangle, 5)));
        int n = space.LocalSize, size = space.Size;
        System.Numerics.Complex Entry(int cell, int i, int j) =>
            new(Math.Sin(cell + i * i + 3 * j) + (i == j ? 9 : 0), Math.Cos(i * j + i));
        using var system = new CondensedSystem(space, new Constraints(size)).Complex();
        system.Factorise(() => (cell, local) =>
        {
            for (int at = 0; at < n * n; at++)
                (local[at], local[n * n + at]) = (Entry(cell, at / n, at % n).Real, Entry(cell, at / n, at % n).Imaginary);
        });
        var residual = new double[2 * size];
        Vectors.FillWithNoise(residual);
        double[] x = system.Solve(residual, adjoint);
        var unknowns = new int[n];
        for (int cell = 0; cell < space.Mesh.CellCount; cell++)
        {
            space.CellUnknowns(cell, unknowns);
            for (int at = 0; at < n * n; at++)
            {
                int i = at / n, j = at % n;
                var entry = adjoint ? System.Numerics.Complex.Conjugate(Entry(cell, j, i)) : Entry(cell, i, j);
                var term = entry * new System.Numerics.Complex(x[unknowns[j]], x[size + unknowns[j]]);
                residual[unknowns[i]] -= term.Real;
                residual[size + unknowns[i]] -= term.Imaginary;
            }
        }

        Assert.InRange(Vectors.MaxAbs(residual), 0, 1e-12);
    }

    // Each node has two unknowns, and each cell joins a node to the next.
    private static SparseMatrix Chain(int cells) => new(new SparsePattern(
        [.. Enumerable.Range(0, cells + 2).Select(node => 2 * node)],
        [.. Enumerable.Range(0, cells + 1).Select(cell => 2 * cell)],
        [.. Enumerable.Range(0, 2 * cells).Select(i => (i + 1) / 2)]));

    private static double[] AssertSolves(SparseMatrix matrix, DirectSolver solver, bool transposed)
    {
        int n = matrix.Parts * matrix.Pattern.Size;
        double[] rhs = new double[n], x = new double[n];
        Vectors.FillWithNoise(x);
        matrix.Multiply(x, rhs, transposed);
        solver.Solve(rhs, x, transposed);
        Assert.InRange(solver.BackwardError, 0, 1e-13);
        Assert.InRange(solver.Passes, 1, solver.Level == Care.Single ? 6 : 2);
        return x;
    }
}
