using System.Numerics;
using Stokesmith.Algebra.Eigen;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Tests.Stability;

public class ArnoldiTests
{
    // The tridiagonal matrix with a on its diagonal, and b and c beside it, has the eigenvalues a + 2√(bc)·cos(kπ/(n + 1)).
    [Fact]
    public void AHessenbergMatrixHasItsKnownEigenvaluesAndVectors()
    {
        const int N = 30;
        Complex a = new(1, 2), b = 1.3, c = new(-0.8, 0.5);
        var matrix = new Complex[N * N];
        for (int i = 0; i < matrix.Length; i++)
            matrix[i] = (i % N - i / N) switch { 0 => a, 1 => b, -1 => c, _ => 0 };
        var values = HessenbergEigen.Values(matrix, N);
        for (int k = 1; k <= N; k++)
        {
            var exact = a + 2 * Complex.Sqrt(b * c) * Math.Cos(k * Math.PI / (N + 1));
            Assert.InRange(values.Min(value => (value - exact).Magnitude), 0, 1e-11);
            var x = HessenbergEigen.Vector(matrix, N, exact);
            for (int i = 1; i < N - 1; i++)
                Assert.InRange((c * x[i - 1] + (a - exact) * x[i] + b * x[i + 1]).Magnitude, 0, 1e-11);
        }
    }

    [Fact]
    public void TheOuterPairIsFoundAndTheShareOfEveryModeIsBounded()
    {
        const int Pairs = 200;
        static Complex Value(int pair) => pair == 0 ? new(0.6, 0.9) : Complex.FromPolarCoordinates(0.7 * pair / Pairs, pair);
        static double[] Turn(double[] x) => [.. Enumerable.Range(0, Pairs)
            .Select(pair => Value(pair) * new Complex(x[2 * pair], x[2 * pair + 1])).SelectMany(z => new[] { z.Real, z.Imaginary })];
        var start = new double[2 * Pairs];
        Vectors.FillWithNoise(start);
        var arnoldi = new Arnoldi(Turn, start, isComplex: false);
        arnoldi.ExtendTo(50);

        var outer = arnoldi.Pair(arnoldi.RitzValues().MaxBy(value => value.Imaginary));
        Assert.InRange((outer.Value - Value(0)).Magnitude, 0, outer.Residual + 1e-13);
        Assert.InRange(outer.Residual, 0, 1e-7);
        for (int pair = 0; pair < Pairs; pair++)
        {
            double share = double.Hypot(start[2 * pair], start[2 * pair + 1]) / Math.Sqrt(2) / Vectors.Norm(start);
            Assert.True(arnoldi.LargestShare(Value(pair)) >= 0.999 * share);
        }

        Assert.InRange(arnoldi.LargestShare(-1), 0, 1e-6);
    }
}
