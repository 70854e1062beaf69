using System.Numerics;
using System.Runtime.Intrinsics;
using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Tests.Algebra;

/// <summary>The runtime emulates a register width that the processor lacks, so every kernel runs everywhere.</summary>
public unsafe class ProductKernelTests
{
    [Fact]
    public void Width512()
    {
        Check<Simd512<double>, Vector512<double>, double>();
        Check<Simd512<float>, Vector512<float>, float>();
    }

    [Fact]
    public void Width256()
    {
        Check<Simd256<double>, Vector256<double>, double>();
        Check<Simd256<float>, Vector256<float>, float>();
    }

    [Fact]
    public void PortableWidth128()
    {
        Check<Simd128<double>, Vector128<double>, double>();
        Check<Simd128<float>, Vector128<float>, float>();
    }

    [Fact]
    public void Scalar()
    {
        Check<OneLane<double>, double, double>();
        Check<OneLane<float>, float, float>();
    }

    /// <summary>Every ragged tile, a packed and sliced product, and empty ones. Small integers make the sums exact.</summary>
    private static void Check<TSimd, TVector, T>()
        where TSimd : struct, ISimd<TVector, T> where TVector : struct where T : unmanaged, INumberBase<T>
    {
        var random = new Random(1);
        var shapes = Enumerable.Range(TSimd.Lanes, 6 * TSimd.Lanes).Select(m => (m, 1 + m % 7, 1 + m % 5))
            .Concat([(203, 50, 200), (0, 2, 3), (TSimd.Lanes, 0, 3)]);
        foreach (var (m, n, k) in shapes)
        {
            T[] Fill(int count) => [.. Enumerable.Range(0, count).Select(_ => T.CreateChecked(random.Next(-9, 10)))];
            int stride = m + 3;
            bool overwrite = random.Next(2) == 0;
            var (bRow, bColumn) = random.Next(2) == 0 ? (1, k) : (n, 1);
            T[] a = Fill(stride * k), b = Fill(k * n), c = Fill(stride * (n + 1)), expected = [.. c];
            for (int j = 0; j < n; j++)
            {
                for (int i = 0; i < m; i++)
                {
                    var sum = overwrite ? T.Zero : c[j * stride + i];
                    for (int l = 0; l < k; l++)
                        sum -= a[l * stride + i] * b[l * bRow + j * bColumn];
                    expected[j * stride + i] = sum;
                }
            }
            fixed (T* left = a, right = b, target = c)
            {
                var product = new Product<T>(m, n, k, -T.One, left, stride, right, bRow, bColumn, target, stride) { Overwrite = overwrite };
                ProductKernel<TSimd, TVector, T>.Run(product);
            }
            Assert.Equal(expected, c);
        }
    }
}
