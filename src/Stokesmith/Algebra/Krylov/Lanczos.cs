using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Krylov;

/// <summary>
/// The largest eigenvalue of a positive operator that is symmetric in an inner product. The vectors stay orthogonal to the top
/// eigenvector's approximation until that has converged, so only two are kept.
/// </summary>
internal static class Lanczos
{
    private const int MostSteps = 1500;

    /// <summary>The largest Ritz value, which lies below the eigenvalue, plus its residual, which is meant to carry it above.</summary>
    /// <param name="start">It must have no symmetry, or it may miss the top eigenvector.</param>
    /// <param name="metric">The inner product's matrix times a vector.</param>
    /// <param name="apply">The operator times a vector, given that vector and its image under the metric.</param>
    /// <param name="tolerance">The residual at which to stop, as a fraction of the eigenvalue.</param>
    public static double Largest(
        double[] start, Func<double[], double[]> metric, Func<double[], double[], double[]> apply, double tolerance)
    {
        List<double> diagonal = [], beside = [];
        double[] vector = (double[])start.Clone(), previous = new double[start.Length];
        while (true)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            double[] image = metric(vector);
            double norm = Math.Sqrt(Math.Max(0, Vectors.Dot(vector, image)));
            if (diagonal.Count > 0)
            {
                var (value, last) = TopOfTridiagonal(diagonal, beside);
                if (!(norm * last > tolerance * value) || diagonal.Count == MostSteps)
                    return value + norm * last;
                beside.Add(norm);
            }

            Vectors.Scale(vector, 1 / norm);
            Vectors.Scale(image, 1 / norm);
            double[] next = apply(vector, image);
            Vectors.AddScaled(next, -norm, previous);
            diagonal.Add(Vectors.Dot(next, image));
            Vectors.AddScaled(next, -diagonal[^1], vector);
            previous = vector;
            vector = next;
        }
    }

    // This finds the tridiagonal matrix's largest eigenvalue by bisection on the signs of its pivots. The last component of the unit
    // eigenvector then follows by recurrence from that end.
    private static (double Value, double Last) TopOfTridiagonal(List<double> diagonal, List<double> beside)
    {
        double low = diagonal.Max(), high = low + 2 * beside.DefaultIfEmpty().Max();
        for (int halving = 0; halving < 60; halving++)
        {
            double middle = 0.5 * (low + high), pivot = middle - diagonal[0];
            for (int i = 1; i < diagonal.Count && pivot > 0; i++)
                pivot = middle - diagonal[i] - beside[i - 1] * beside[i - 1] / pivot;
            (low, high) = pivot > 0 ? (low, middle) : (middle, high);
        }

        double component = 1, after = 0, sum = 1;
        for (int i = diagonal.Count - 1; i > 0; i--)
        {
            (after, component) =
                (component, ((high - diagonal[i]) * component - (i < beside.Count ? beside[i] * after : 0)) / beside[i - 1]);
            sum += component * component;
        }

        return (high, 1 / Math.Sqrt(sum));
    }
}
