using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Tests.Honesty;

/// <summary>A quantity's value from the exact solution, by quadrature along the exact boundary.</summary>
internal static class ExactQuantity
{
    public static double Of(Quantity quantity, FlowProblem problem)
    {
        var (velocity, pressure) = problem.Exact;
        ScalarData[] slopes =
            [velocity.X.Derivative(0, 1), velocity.X.Derivative(1, 1), velocity.Y.Derivative(0, 1), velocity.Y.Derivative(1, 1)];
        Tensor Stress(Point p) =>
            problem.Fluid.Stress(new PlaneTensor(slopes[0].At(p), slopes[1].At(p), slopes[2].At(p), slopes[3].At(p)), pressure.At(p));
        double Along(string boundary, Func<Point, Point, double> integrand) =>
            problem.Mesh.FacetsOf(boundary).Sum(edge => OnSide(BoundarySide.Of(problem, problem.Mesh, edge), integrand));
        return quantity.Scale * quantity switch
        {
            LoadQuantity load => Along(load.Boundary, (p, normal) => -(Stress(p) * normal).Dot(load.Motion(p))),
            FluxQuantity flux => Along(flux.Boundary, (p, normal) => velocity.At(p).Dot(normal)),
            MeanPressureQuantity mean =>
                Along(mean.Boundary, (p, normal) => pressure.At(p) * normal.Length) / Along(mean.Boundary, (_, normal) => normal.Length),
            PressureQuantity point => pressure.At(point.At) - (point.Minus is { } minus ? pressure.At(minus) : 0),
            VelocityQuantity point => velocity.At(point.At).Dot(point.Direction),
            _ => throw new ArgumentOutOfRangeException(nameof(quantity)),
        };
    }

    /// <summary>The tanh-sinh rule on (0, 1), which minds no singularity at the ends. The integrand gets s and 1 − s.</summary>
    public static double Integrate(Func<double, double, double> integrand)
    {
        const double Step = 1.0 / 64;
        return Enumerable.Range(-240, 481).Sum(i =>
        {
            double e = Math.Exp(Math.PI * Math.Sinh(i * Step)), s = e / (1 + e), rest = 1 / (1 + e);
            return Step * Math.PI * Math.Cosh(i * Step) * s * rest * integrand(s, rest);
        });
    }

    // The normal's length is that of the tangent dx/ds.
    private static double OnSide(BoundarySide side, Func<Point, Point, double> integrand)
    {
        Point from = side.Position(0), to = side.Position(1);
        if (side.Mesh.TagOfEdge(side.Facet) is not { Arc: { } arc })
            return Integrate((s, rest) => integrand(rest * from + s * to, (to - from).Clockwise));
        arc = (arc.Curve as ChordCurve)?.Arc ?? arc;
        arc = (arc.At(0) - from).Length < (arc.At(0) - to).Length ? arc : arc.Reversed;
        const double H = 2e-3;
        Point Difference(double s, int n) => arc.At(s + n * H) - arc.At(s - n * H);
        return Integrate((s, _) => integrand(arc.At(s), ((8 * Difference(s, 1) - Difference(s, 2)) / (12 * H)).Clockwise));
    }
}
