using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Tests.Algebra;

/// <summary>On the matrix min(i, j) of order n, whose inverse is a second difference and whose spectrum is known.</summary>
public class DenseTests
{
    private const int N = 13;

    [Fact]
    public void InversesAreTheSecondDifference()
    {
        double[] inverted = Matrix(Math.Min), cholesky = Matrix(Math.Min), byCholesky = Matrix((i, j) => i == j ? 1 : 0);
        Assert.True(Dense.Invert(inverted, N) && Dense.Cholesky(cholesky, N));
        Dense.SolveCholesky(cholesky, N, byCholesky, N);
        double[] expected = Matrix((i, j) => i == j ? (i == N ? 1 : 2) : Math.Abs(i - j) == 1 ? -1 : 0);
        foreach (double[] inverse in new[] { inverted, byCholesky })
            Assert.Equal(expected, inverse, (a, b) => Math.Abs(a - b) < 1e-13);
    }

    [Fact]
    public void ProductsKeepToTheirBlocks()
    {
        double[] a = [1, 2, 3, -1, 4, 5, 6], b = [1, 0, -1, 2, 1], c = [9, 9, 7, 9, 9, 7, 9, 9];
        Dense.TransposeMultiply(new(a, 2, 3, 4), new(b, 2, 2, 3), new(c, 3, 2, 3));
        Assert.Equal([9, 4, 7, 12, 5, 7, 15, 6], c);
        Dense.MultiplyAdd(new(a.AsSpan(1), 2, 2, 4), new(b, 2, 2, 3), new(c, 2, 2, 3), -1);
        Assert.Equal([1, 1, 7, -5, -1, 7, 15, 6], c);
        Assert.Throws<ArgumentException>(() => Dense.Multiply(new(a, 2, 3, 4), new(b, 2, 2, 3), new(c, 2, 2)));
    }

    [Fact]
    public void EigenpairsAreSines()
    {
        double[] values = new double[N], vectors = new double[N * N];
        Dense.SymmetricEigen(Matrix(Math.Min), N, values, vectors);
        for (int k = 0; k < N; k++)
        {
            double angle = (2 * (N - k) - 1) * Math.PI / (2 * N + 1);
            Assert.Equal(1 / (2 - 2 * Math.Cos(angle)), values[k], 1e-11);
            Assert.Equal(Math.Sin(2 * angle) / Math.Sin(angle), vectors[N + k] / vectors[k], 1e-11);
        }
    }

    [Fact]
    public void SingularAndIndefiniteMatricesAreRefused()
    {
        Assert.False(Dense.Invert(Matrix((_, _) => 1), N));
        Assert.False(Dense.Cholesky(Matrix(Math.Max), N));
    }

    private static double[] Matrix(Func<int, int, int> entry) =>
        [.. Enumerable.Range(0, N * N).Select(at => entry(at / N + 1, at % N + 1))];
}
