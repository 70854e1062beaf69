using Stokesmith.Estimators.Plane.Theta;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Plane.DualMixed;

namespace Stokesmith.Reproduction;

/// <summary>
/// The rules and the edge norms with which the tables of Gatica, González and Meddahi were computed. They need the exact solution.
/// </summary>
internal sealed class GaticaQuadrature : MixedQuadrature, IThetaNorms, ISchemeVariant
{
    public override Point Mean(GivenVelocity given) => Point.Midpoint(given.At(0), given.At(1));

    /// <summary>f_T is the mean of the values at the edges' midpoints.</summary>
    public override (Point[] Means, double[] Oscillations) Project(VectorData force, CrouzeixRaviart space)
    {
        var mesh = space.Mesh;
        Point AtMidpoint(int cell, int side) => force.At(Point.Midpoint(mesh.Corner(cell, side), mesh.Corner(cell, (side + 1) % 3)));
        var means = new Point[mesh.CellCount];
        Workers.For(means.Length, cell => means[cell] = (AtMidpoint(cell, 0) + AtMidpoint(cell, 1) + AtMidpoint(cell, 2)) / 3);
        return (means, CellIntegrals.Rough(mesh, 1, (cell, position, values) =>
        {
            var deviation = force.At(position) - means[cell];
            values[0] = deviation.Dot(deviation);
        }));
    }

    public override double[] Integrate(Mesh mesh, int count, CellIntegrals.CellIntegrand errors, double[] rounding) =>
        CellIntegrals.Rough(mesh, count, errors);

    /// <summary>The paper's exact pressures have mean zero as they stand.</summary>
    public override double[] PressureMeans(FluxTree parts, Func<int, double> integral) => new double[parts.PartCount];

    /// <summary>½|e|·(R(R + |∇φ − ∇u|²))^½ with R = |φ − g|², all at the edge's midpoint.</summary>
    public Func<GivenVelocity, double> OnBoundary(FlowProblem problem, AveragedVelocity phi)
    {
        double length = phi.Field.Mesh.Diameter();
        VectorData Row(ScalarData component) => new(component.Derivative(0, length), component.Derivative(1, length));
        var (first, second) = (Row(problem.Exact!.Velocity.X), Row(problem.Exact.Velocity.Y));
        return given =>
        {
            var side = given.Side;
            var r = phi.Along(side, 0.5) - given.At(0.5);
            var exact = PlaneTensor.FromRows(first.At(side.Position(0.5)), second.At(side.Position(0.5)));
            double slope = (phi.Gradient(side.Cell) - exact).NormSquared;
            return side.Mesh.EdgeLength(side.Facet) / 2 * Math.Sqrt(r.Dot(r) * (r.Dot(r) + slope));
        };
    }

    /// <summary>(L(L + |∂T|·|∇d|²))^½, with L = ∮|d|² by the trapezoidal rule.</summary>
    public double Jump(ReadOnlySpan<Point> x, ReadOnlySpan<Point> d, PlaneTensor gradient)
    {
        double square = 0, perimeter = 0;
        for (int i = 0, j = 2; i < 3; j = i++)
        {
            double length = (x[j] - x[i]).Length;
            square += length * (d[i].Dot(d[i]) + d[j].Dot(d[j])) / 2;
            perimeter += length;
        }

        return Math.Sqrt(square * (square + perimeter * gradient.NormSquared));
    }
}
