using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Schemes.Primal;
using static Stokesmith.Estimators.TrustMargins.Tail;

namespace Stokesmith.Estimators.Enriched;

/// <summary>
/// One more degree sees only part of the error: nearly all where the flow is smooth, and little at a corner or in a thin layer.
/// If each degree adds ρ times what the one before added, the whole is 1/(1 − ρ) times the first part.
/// </summary>
internal static class Saturation
{
    /// <summary>That factor for each cell, with ρ = ‖ũ − I_k ũ‖/‖I_k ũ − I_(k−1) ũ‖ at the nodes of the enriched velocity ũ.</summary>
    public static double[] Factors(PrimalField enriched, Singularities singularities)
    {
        var mesh = enriched.Mesh;
        var element = enriched.VelocityElement;
        int n = element.Count, k = element.Degree - 1;
        double[] upper = Interpolation(element, k), lower = Interpolation(element, k - 1);
        double DecayAt(double exponent) => Math.Pow(k / (k + 1.0), DecayPerExponent * Math.Min(exponent, SlitExponent));
        double slowest = DecayAt(SlitExponent);
        return mesh.Share.Map(() => new double[enriched.Space.LocalSize], (local, cell) =>
        {
            enriched.Space.Gather(cell, enriched.State, local);
            double last = 0, before = 0;
            for (int i = 0; i < enriched.Space.LocalPressureOffset; i++)
            {
                var component = local.AsSpan(i / n * n, n);
                double high = Vectors.Dot(upper.AsSpan(i % n * n, n), component), low = Vectors.Dot(lower.AsSpan(i % n * n, n), component);
                last += (local[i] - high) * (local[i] - high);
                before += (high - low) * (high - low);
            }

            double decay = singularities.CornerOf(mesh, cell) is { } corner ? DecayAt(corner.Exponent)
                : last >= slowest * slowest * before ? slowest
                : Math.Sqrt(last / before);
            return 1 / (1 - decay);
        }, 256);
    }

    // The matrix that takes nodal values to those of the interpolant of a lower degree; degree 0 is the mean of the nodes.
    private static double[] Interpolation(Element element, int degree)
    {
        int n = element.Count;
        var matrix = new double[n * n];
        if (degree == 0)
        {
            Array.Fill(matrix, 1.0 / n);
            return matrix;
        }

        var low = Element.Lagrange(element.Reference, degree);
        double[] toLow = element.Tabulate(low.NodeRule).Values, fromLow = low.Tabulate(element.NodeRule).Values;
        Dense.Multiply(new(fromLow, n, low.Count), new(toLow, low.Count, n), new(matrix, n, n));
        return matrix;
    }
}
