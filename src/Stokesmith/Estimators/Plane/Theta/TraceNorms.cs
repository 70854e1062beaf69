using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Schemes.Plane.DualMixed;

namespace Stokesmith.Estimators.Plane.Theta;

/// <summary>
/// The squared H^½ norms on edges in θ̃ and θ̂, and the products of an L² and an H¹ norm that the paper's tables use instead.
/// </summary>
internal static class TraceNorms
{
    private static readonly (double[] Points, double[] Weights) Rule = Gauss.Rule(20);

    /// <summary>B_e = ∫∫|r(s) − r(s′)|²/(s − s′)² + ∫|r|²/(s(1 − s)) with r = φ − g.</summary>
    public static double Boundary(AveragedVelocity phi, GivenVelocity given)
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

    /// <summary>½|e|·(R(R + |∇φ − ∇u|²))^½ with R = |φ − g|², all at the midpoint.</summary>
    public static double PrintedBoundary(AveragedVelocity phi, GivenVelocity given, Func<Point, PlaneTensor> exactGradient)
    {
        var side = given.Side;
        var r = phi.Along(given.Side, 0.5) - given.At(0.5);
        double slope = (phi.Gradient(side.Cell) - exactGradient(side.Position(0.5))).NormSquared;
        return side.Mesh.EdgeLength(side.Facet) / 2 * Math.Sqrt(r.Dot(r) * (r.Dot(r) + slope));
    }

    /// <summary>∂ₓ and ∂ᵧ of a given velocity.</summary>
    public static Func<Point, PlaneTensor> GradientOf(VectorData velocity, double length)
    {
        VectorData Row(ScalarData component) => new(component.Derivative(0, length), component.Derivative(1, length));
        var (first, second) = (Row(velocity.X), Row(velocity.Y));
        return position => PlaneTensor.FromRows(first.At(position), second.At(position));
    }

    /// <summary>J_T = ∮|d|² + ∮∮|d(x) − d(y)|²/|x − y|², for a linear d with these values at the corners x.</summary>
    public static double Jump(ReadOnlySpan<Point> x, ReadOnlySpan<Point> d)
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

    /// <summary>(L(L + |∂T|·|∇d|²))^½, with L = ∮|d|² by the trapezoidal rule.</summary>
    public static double PrintedJump(ReadOnlySpan<Point> x, ReadOnlySpan<Point> d, PlaneTensor gradient)
    {
        double square = 0, perimeter = 0;
        for (int i = 0, j = 2; i < 3; j = i++)
        {
            double length = (x[j] - x[i]).Length;
            square = square + length * (d[i].Dot(d[i]) + d[j].Dot(d[j])) / 2;
            perimeter = perimeter + length;
        }

        return Math.Sqrt(square * (square + perimeter * gradient.NormSquared));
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
