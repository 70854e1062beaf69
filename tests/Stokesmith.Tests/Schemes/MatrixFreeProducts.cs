using Stokesmith.Algebra.Kernels;
using Stokesmith.Iterations;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Multigrid;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Tests.Schemes;

/// <summary>Holds the multigrid's matrix-free Jacobian to the cells' assembled ones.</summary>
internal static class MatrixFreeProducts
{
    /// <summary>The larger relative difference of the products with a vector, plain and transposed, among the free unknowns.</summary>
    public static double Error(GalerkinScheme scheme, double[] state, Stage stage, Linearisation linearisation, double[] vector)
    {
        using var solver = new MultigridSolver(scheme);
        solver.Linearise(state, stage, linearisation);
        var space = scheme.Space;
        double[] x = vector[..space.Size], taken = new double[space.Size], found = new double[space.Size];
        scheme.Boundary.Clear(x);
        solver.Space.Take(x, taken);

        int size = space.LocalSize;
        double[][] products = [new double[space.Size], new double[space.Size]];
        double[] matrix = new double[size * size], local = new double[size], rows = new double[size];
        var kernel = scheme.JacobianKernel(state, stage, linearisation);
        for (int cell = 0; cell < scheme.Mesh.CellCount; cell++)
        {
            Array.Clear(matrix);
            kernel(cell, matrix);
            space.Gather(cell, x, local);
            Dense.Multiply(new(matrix, size, size), new(local, size, 1), new(rows, size, 1));
            space.Add(cell, rows, products[0]);
            Dense.Multiply(new(local, 1, size), new(matrix, size, size), new(rows, 1, size));
            space.Add(cell, rows, products[1]);
        }

        double error = 0;
        foreach (double[] expected in products)
        {
            scheme.Boundary.Clear(expected);
            solver.Jacobian.Multiply(taken, found, transposed: expected == products[1]);
            double[] difference = LongVectors.Combine(solver.Space.Collect(found), -1, expected);
            error = Math.Max(error, Vectors.Norm(difference) / Vectors.Norm(expected));
        }

        return error;
    }
}
