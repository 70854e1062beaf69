using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>Integrates functions over a plane reference cell, quartering it wherever the quarters disagree with the whole.</summary>
internal static class AdaptiveQuadrature
{
    private const int MaxDepth = 36;

    // A jump along a curve would double the work at every depth.
    private const int MaxSplits = 400;

    /// <summary>Writes the integrands at a reference point.</summary>
    public delegate void Integrand(Point reference, Span<double> values);

    /// <param name="tolerances">The absolute error allowed in each integral, per piece.</param>
    public static double[] Integrate(ReferenceCell cell, int degree, Integrand integrand, double[] tolerances)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cell.Dimension, 2);
        var rule = Quadrature.OnCell(cell, degree);
        double[] values = new double[tolerances.Length];

        double[] Sum(Point origin, double scale)
        {
            var sum = new double[values.Length];
            for (int q = 0; q < rule.Count; q++)
            {
                integrand(origin + scale * rule.Points[q], values);
                for (int i = 0; i < sum.Length; i++)
                    sum[i] += scale * scale * rule.Weights[q] * values[i];
            }

            return sum;
        }

        var total = Sum(default, 1);
        var pieces = new Queue<(Point Origin, double Scale, double[] Sum)>([(default, 1, (double[])total.Clone())]);
        for (int splits = 0; splits < MaxSplits && pieces.TryDequeue(out var piece); splits++)
        {
            // The middle quarter of a triangle is turned upside down: its scale is negative.
            double half = piece.Scale / 2;
            var quarters = new (Point Origin, double Scale, double[] Sum)[4];
            for (int k = 0; k < 4; k++)
            {
                var origin = piece.Origin + half * new Point(k % 2, k / 2);
                double scale = k == 3 && cell.IsSimplex ? -half : half;
                quarters[k] = (origin, scale, Sum(origin, scale));
            }

            bool settled = true;
            for (int i = 0; i < total.Length; i++)
            {
                double change = quarters[0].Sum[i] + quarters[1].Sum[i] + quarters[2].Sum[i] + quarters[3].Sum[i] - piece.Sum[i];
                total[i] += change;
                settled &= Math.Abs(change) <= tolerances[i];
            }

            if (!settled && -Math.ILogB(half) < MaxDepth)
                Array.ForEach(quarters, pieces.Enqueue);
        }

        return total;
    }
}
