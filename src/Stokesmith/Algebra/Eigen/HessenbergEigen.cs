using System.Numerics;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Eigen;

/// <summary>The eigenproblem of a small complex matrix that is zero below its first subdiagonal. It is stored by rows.</summary>
internal static class HessenbergEigen
{
    private const double Rounding = 2.3e-16;

    // A sweep with another shift now and then breaks the rare cycles of Wilkinson's.
    private const int SweepsPerOddShift = 10, MostSweeps = 300;

    /// <summary>All eigenvalues, by the QR iteration with Wilkinson's shift.</summary>
    /// <exception cref="SolverException">The matrix has an entry that is not finite.</exception>
    public static Complex[] Values(Complex[] matrix, int n)
    {
        var h = (Complex[])matrix.Clone();
        var values = new Complex[n];
        double least = Rounding * Rounding * Largest(h);
        for (int last = n - 1, sweeps = 0; last >= 0;)
        {
            int first = last;
            while (first > 0 && !(Size(h[first * n + first - 1])
                <= least + Rounding * (Size(h[first * n + first]) + Size(h[(first - 1) * n + first - 1]))))
                first--;
            if (first == last)
            {
                values[last] = h[last * n + last];
                last--;
                sweeps = 0;
                continue;
            }

            if (++sweeps > MostSweeps)
                throw new SolverException("the eigenvalues of the projected problem did not converge");
            var shift = sweeps % SweepsPerOddShift == 0 ? h[last * n + last] + Size(h[last * n + last - 1]) : Wilkinson(h, n, last);
            Sweep(h, n, first, last, shift);
        }

        return values;
    }

    /// <summary>The eigenvector of length 1 for an eigenvalue, by one step of inverse iteration.</summary>
    public static Complex[] Vector(Complex[] matrix, int n, Complex value)
    {
        var u = (Complex[])matrix.Clone();
        for (int i = 0; i < n; i++)
            u[i * n + i] -= value;
        for (int i = 0; i + 1 < n; i++)
            RotateRows(u, n, i, n - 1, Rotation.Clearing(u[i * n + i], u[(i + 1) * n + i]), from: i);

        double leastPivot = Math.Max(Rounding * Largest(matrix), 1e-100);
        var x = new Complex[n];
        for (int i = n - 1; i >= 0; i--)
        {
            Complex sum = leastPivot;
            for (int j = i + 1; j < n; j++)
                sum -= u[i * n + j] * x[j];
            x[i] = sum / (Size(u[i * n + i]) > leastPivot ? u[i * n + i] : leastPivot);
        }

        double squares = 0;
        foreach (var entry in x)
            squares += entry.Real * entry.Real + entry.Imaginary * entry.Imaginary;
        for (int i = 0; i < n; i++)
            x[i] /= Math.Sqrt(squares);
        return x;
    }

    private static double Size(Complex z) => Math.Abs(z.Real) + Math.Abs(z.Imaginary);

    private static double Largest(Complex[] entries)
    {
        double largest = 0;
        foreach (var entry in entries)
            largest = Math.Max(largest, Size(entry));
        return largest;
    }

    // Of the eigenvalues of the last two rows and columns, this is the one nearer to the last entry.
    private static Complex Wilkinson(Complex[] h, int n, int last)
    {
        Complex corner = h[last * n + last], half = 0.5 * (h[(last - 1) * n + last - 1] - corner);
        Complex product = h[(last - 1) * n + last] * h[last * n + last - 1], root = Complex.Sqrt(half * half + product);
        var larger = Size(half + root) >= Size(half - root) ? half + root : half - root;
        return larger == 0 ? corner : corner - product / larger;
    }

    // The first rotation is that of the shifted matrix. It leaves an entry below the subdiagonal, which the others chase out.
    private static void Sweep(Complex[] h, int n, int first, int last, Complex shift)
    {
        for (int k = first; k < last; k++)
        {
            var rotation = k == first
                ? Rotation.Clearing(h[k * n + k] - shift, h[(k + 1) * n + k])
                : Rotation.Clearing(h[k * n + k - 1], h[(k + 1) * n + k - 1]);
            RotateRows(h, n, k, last, rotation, from: Math.Max(first, k - 1));
            if (k > first)
                h[(k + 1) * n + k - 1] = 0;
            var (cosine, sine) = rotation;
            var conjugate = Complex.Conjugate(sine);
            for (int at = first * n + k, end = Math.Min(last, k + 2) * n + k; at <= end; at += n)
            {
                Complex left = h[at], right = h[at + 1];
                h[at] = cosine * left + conjugate * right;
                h[at + 1] = cosine * right - sine * left;
            }
        }
    }

    private static void RotateRows(Complex[] h, int n, int row, int last, Rotation rotation, int from)
    {
        var (cosine, sine) = rotation;
        var conjugate = Complex.Conjugate(sine);
        for (int at = row * n + from, end = row * n + last; at <= end; at++)
        {
            Complex upper = h[at], lower = h[at + n];
            h[at] = cosine * upper + sine * lower;
            h[at + n] = cosine * lower - conjugate * upper;
        }
    }

    /// <summary>The unitary matrix with the rows (c, s) and (−s̄, c).</summary>
    private readonly record struct Rotation(double Cosine, Complex Sine)
    {
        /// <summary>The one that makes the second entry of (a, b) zero.</summary>
        public static Rotation Clearing(Complex a, Complex b)
        {
            double size = a.Magnitude, length = double.Hypot(size, b.Magnitude);
            return length == 0 ? new(1, 0) : new(size / length, (size == 0 ? 1 : a / size) * Complex.Conjugate(b) / length);
        }
    }
}
