using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Schemes.Plane.DualMixed;

namespace Stokesmith.Estimators.Plane.Theta;

/// <summary>The H^½ norms on edges, as the estimators are defined.</summary>
internal sealed class TraceNorms : IThetaNorms
{
    private static readonly (double[] Points, double[] Weights) Rule = Gauss.Rule(20);

    public Func<GivenVelocity, double> OnBoundary(FlowProblem problem, AveragedVelocity phi) => given => Boundary(phi, given);

    /// <summary>B_e = ∫∫|r(s) − r(s′)|²/(s − s′)² + ∫|r|²/(s(1 − s)) with r = φ − g.</summary>
    private static double Boundary(AveragedVelocity phi, GivenVelocity given)
    {
        var others = given.Samples(interlaced: true).Select(at => at with { Value = phi.Along(given.Side, at.S) - at.Value }).ToArray();
        double sum = 0;
        foreach (var (s, weight, g) in given.Samples())
        {
            var r = phi.Along(given.Side, s) - g;
            sum += weight * r.Dot(r) / (s * (1 - s));
            foreach (var other in others)
                sum += weight * other.Weight * (r - other.Value).Dot(r - other.Value) / ((s - other.S) * (s - other.S));
        }

        return sum;
    }

    /// <summary>J_T = ∮|d|² + ∮∮|d(x) − d(y)|²/|x − y|², for a linear d with these values at the corners x.</summary>
    public double Jump(ReadOnlySpan<Point> x, ReadOnlySpan<Point> d, PlaneTensor gradient)
    {
        double square = 0, seminorm = 0;
        for (int i = 0; i < 3; i++)
        {
            int j = (i + 1) % 3, k = (i + 2) % 3;
            Point a = x[j] - x[i], b = x[k] - x[i], alongA = d[j] - d[i], alongB = d[k] - d[i];
            square += a.Length * (d[i].Dot(d[i]) + d[i].Dot(d[j]) + d[j].Dot(d[j])) / 3;
            seminorm += alongA.Dot(alongA) + a.Length * b.Length * (Wedge(a, b, alongA, alongB) + Wedge(b, a, alongB, alongA));
        }

        return square + seminorm;
    }

    // Between two sides from one corner the integrand depends only on the ratio s of the distances from that corner.
    private static double Wedge(Point a, Point b, Point alongA, Point alongB)
    {
        double sum = 0;
        for (int q = 0; q < Rule.Points.Length; q++)
        {
            Point change = alongA - Rule.Points[q] * alongB, distance = a - Rule.Points[q] * b;
            sum += Rule.Weights[q] * change.Dot(change) / distance.Dot(distance);
        }

        return sum;
    }
}
