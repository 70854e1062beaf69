using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Boundaries;

/// <summary>A boundary facet as a side of its cell, with its condition.</summary>
internal sealed record BoundarySide(Mesh Mesh, int Facet, int Cell, int Side, BoundaryCondition Condition)
{
    // A limit at a side's rim is extrapolated from points this share of the way to its middle, which is exact to the square of that.
    private const double LimitStep = 1e-6;

    // The value on the rim is another piece's if it differs from that limit by this share of the mean speed.
    private const double LeastJump = 1e-10;

    public int[] Vertices => Mesh.FacetVertices(Facet).ToArray();

    /// <summary>Its first corner, for messages.</summary>
    public string Place => Mesh.Corner(Cell, Mesh.Reference.Facet(Side)[0]).ToString(Mesh.Dimension);

    public static BoundarySide Of(FlowProblem problem, Mesh mesh, int facet)
    {
        int cell = mesh.FacetCells(facet).First;
        return new BoundarySide(mesh, facet, cell, mesh.SideOf(cell, facet), problem.ConditionOn(mesh, facet));
    }

    public static BoundarySide[] All(FlowProblem problem, Mesh mesh) => [.. mesh.BoundaryFacets.Select(facet => Of(problem, mesh, facet))];

    /// <summary>
    /// The given velocity at a position on this side. Where two pieces of an inlet touch, it is the limit from within this side.
    /// </summary>
    public Point VelocityAt(Point position)
    {
        var velocity = Condition.Velocity.At(position);
        if (Condition.Inflow is not { HasPieces: true } inflow)
            return velocity;
        var step = LimitStep * (PositionAt(1 / 3.0, Mesh.Dimension > 2 ? 1 / 3.0 : 0) - position);
        var limit = 2 * Condition.Velocity.At(position + step) - Condition.Velocity.At(position + 2 * step);
        return (limit - velocity).Length > LeastJump * Math.Abs(inflow.Rate / inflow.Area) ? limit : velocity;
    }

    /// <summary>The exact positions of the points strictly inside the side that divide its edges into so many steps.</summary>
    public IEnumerable<Point> InnerLattice(int steps)
    {
        int[] corners = Mesh.Reference.Facet(Side);
        bool isCurved = Mesh.BendsFacet(Facet);

        // A straight side is spanned by its own vertices, so that its points stay exactly on it if it is normal to an axis.
        Point Corner(int i) => isCurved ? Mesh.Reference.Vertices[corners[i]] : Mesh.Corner(Cell, corners[i]);
        foreach (int[] index in SimplexLattice.Inner(corners.Length, steps))
        {
            var point = Corner(0);
            for (int i = 1; i < corners.Length; i++)
                point += (double)index[i] / steps * (Corner(i) - Corner(0));
            yield return isCurved ? Mesh.Position(Cell, point) : point;
        }
    }

    /// <summary>The exact position of the point that has these weights of the side's corners after the first.</summary>
    public Point PositionAt(double second, double third)
    {
        int[] corners = Mesh.Reference.Facet(Side);
        bool isCurved = Mesh.BendsFacet(Facet);
        Point Corner(int i) => isCurved ? Mesh.Reference.Vertices[corners[i]] : Mesh.Corner(Cell, corners[i]);
        var point = Corner(0) + second * (Corner(1) - Corner(0)) + third * (Corner(corners.Length - 1) - Corner(0));
        return isCurved ? Mesh.Position(Cell, point) : point;
    }

    /// <summary>
    /// The outward normal at an inner point of <see cref="PositionAt"/>, as long as the side's measure per unit of those weights.
    /// </summary>
    public Point NormalAt(double second, double third)
    {
        var straight = Mesh.Jacobian(Cell).Cofactors * Mesh.Reference.Normal(Side);
        if (!Mesh.BendsFacet(Facet))
            return straight;

        // Central differences stay inside the side, since a curve need not exist beyond its ends.
        bool isFace = Mesh.Dimension == 3;
        double step = Math.Min(Math.Min(1e-5, 1 - second - third), isFace ? Math.Min(second, third) : second);
        var along = (PositionAt(second + step, third) - PositionAt(second - step, third)) / (2 * step);
        var across = isFace ? (PositionAt(second, third + step) - PositionAt(second, third - step)) / (2 * step) : Point.Unit(2);
        var normal = Point.VectorProduct(along, across);
        return normal.Dot(straight) < 0 ? -normal : normal;
    }

    public bool IsIn(string boundary) => Mesh.FacetGroups(Facet).Any(group => group.Matches(boundary));
}
