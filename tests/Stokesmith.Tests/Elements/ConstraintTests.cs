using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Systems;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes.Plane;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Tests.Elements;

public class ConstraintTests
{
    // Under twice the identity, the constrained solution is the projection of half the right side on the free directions.
    [Theory]
    [InlineData(1, 2, -2, true)]
    [InlineData(1, 2, -2, false)]
    [InlineData(-1, 0, 0, true)]
    [InlineData(-1, 1e-9, 0, false)]
    [InlineData(0, 0, 1, true)]
    public void NodeSlidesInAWallOrAlongARidge(double x, double y, double z, bool isRidge)
    {
        var direction = new Point(x, y, z) / new Point(x, y, z).Length;
        var constraints = new Constraints(4);
        constraints.Hold([0, 2, 3], direction, isRidge ? ~1 : 1);
        double[] matrix = [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2], rightSide = [6, 14, -2, 8], solution = new double[4];
        constraints.Apply([0, 1, 2, 3], matrix);
        constraints.Reflect(rightSide);
        for (int i = 0; i < rightSide.Length; i++)
            rightSide[i] = constraints.Fixed[i] ? 0 : rightSide[i];
        Assert.True(Dense.Invert(matrix, 4));
        Dense.Multiply(new(matrix, 4, 4), new(rightSide, 4, 1), new(solution, 4, 1));
        constraints.Reflect(solution);

        var free = new Point(3, -1, 4);
        var expected = isRidge ? free.Dot(direction) * direction : free - free.Dot(direction) * direction;
        double[] cleared = [3, 7, -1, 4];
        constraints.ClearHeldDirections(cleared);
        foreach (double[] found in (double[][])[solution, cleared])
            Assert.Equal([expected.X, 7, expected.Y, expected.Z], found, (a, b) => Math.Abs(a - b) < 1e-14);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void FluidRestsOnlyInTheSharpConvexCornersOfASlipWall(int degree)
    {
        // The corners are a sharp re-entrant one, three sharp convex ones, a blunt one, and three more that are sharp and convex.
        Point[] corners = [new(0, 0), new(3, 0), new(1, 1.5), new(-1, 1), new(-1.1, 0), new(-1, -1), new(2, -1), new(2, -0.3)];
        var mesh = DomainMesher.Generate(Outline.Polygon(corners, [.. corners.Select(_ => "wall")]), [], 0.7);
        var problem = new FlowProblem(mesh, new Fluid(1)) { Boundaries = [new("wall", BoundaryKind.Slip)] };
        using var scheme = degree == 1 ? GalerkinScheme.Mini(problem, mesh) : GalerkinScheme.TaylorHood(problem, mesh, degree);
        bool[] isFixed = scheme.Boundary.Constraints.Fixed;
        var resting = Enumerable.Range(0, scheme.Space.VelocityNodes.Size)
            .Where(node => isFixed[scheme.Space.VelocityUnknown(node, 0)] && isFixed[scheme.Space.VelocityUnknown(node, 1)]);
        Assert.Equal([1, 2, 3, 5, 6, 7], resting.Select(node => Array.IndexOf(corners, mesh.Vertices[node])).Order());
    }
}
