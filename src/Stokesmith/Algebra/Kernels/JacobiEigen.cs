using System.Runtime.CompilerServices;

namespace Stokesmith.Algebra.Kernels;

/// <summary>
/// The symmetric eigenproblem by cyclic Jacobi rotations, which find even the small eigenvalues of a graded matrix accurately.
/// </summary>
internal static class JacobiEigen
{
    private const int MaxSweeps = 60;

    public static void Decompose(Span<double> a, int n, Span<double> values, Span<double> vectors)
    {
        vectors.Clear();
        for (int i = 0; i < n; i++)
            vectors[i * n + i] = 1;
        int sweeps = 0;
        while (sweeps < MaxSweeps && Sweep(a, n, vectors))
            sweeps++;

        // The eigenvectors are rows so far; sort them into the columns.
        Span<int> order = stackalloc int[n];
        for (int k = 0; k < n; k++)
        {
            values[k] = a[k * n + k];
            order[k] = k;
        }
        values.Sort(order);
        vectors.CopyTo(a);
        for (int k = 0; k < n; k++)
        {
            for (int i = 0; i < n; i++)
                vectors[i * n + k] = a[order[k] * n + i];
        }
    }

    private static bool Sweep(Span<double> a, int n, Span<double> vectors)
    {
        bool rotated = false;
        for (int p = 0; p < n; p++)
        {
            for (int q = p + 1; q < n; q++)
            {
                double app = a[p * n + p], aqq = a[q * n + q], apq = a[p * n + q];
                if (!(Math.Abs(apq) > 1e-16 * Math.Sqrt(Math.Abs(app)) * Math.Sqrt(Math.Abs(aqq))))
                    continue;
                double cotangent = (aqq - app) / (2 * apq);
                double tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(1 + cotangent * cotangent));
                double cosine = 1 / Math.Sqrt(1 + tangent * tangent), sine = tangent * cosine;
                Rotate(a.Slice(p * n, n), a.Slice(q * n, n), cosine, sine);
                Rotate(vectors.Slice(p * n, n), vectors.Slice(q * n, n), cosine, sine);
                a[p * n + p] = app - tangent * apq;
                a[q * n + q] = aqq + tangent * apq;
                a[p * n + q] = 0;
                a[q * n + p] = 0;
                for (int i = 0; i < n; i++)
                    (a[i * n + p], a[i * n + q]) = (a[p * n + i], a[q * n + i]);
                rotated = true;
            }
        }
        return rotated;
    }

    [MethodImpl(Compile.Inline)]
    private static void Rotate(Span<double> x, Span<double> y, double cosine, double sine)
    {
        for (int i = 0; i < x.Length; i++)
            (x[i], y[i]) = (cosine * x[i] - sine * y[i], sine * x[i] + cosine * y[i]);
    }
}
