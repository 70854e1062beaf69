using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Inlets;

/// <summary>The area and the normals of some sides, on their exact shape.</summary>
internal sealed class InletSurface(IReadOnlyList<BoundarySide> sides)
{
    /// <summary>The share of itself by which a normal or an area of curved sides may be off, through their differences.</summary>
    public const double Rounding = 1e-11;

    private const double Step = 1e-3;
    private const int ManySides = 500, MostProjections = 8;

    private readonly (Point Centre, double Reach)[] balls =
        [.. sides.Select(side => (side.Mesh.FacetCentre(side.Facet), side.Mesh.FacetSize(side.Facet)))];

    /// <summary>The area in the frame's measure, and by how much a rule of lower degree differs.</summary>
    public (double Value, double Error) Area(Frame frame)
    {
        int degree = sides.Count > ManySides ? 6 : 14;
        double area = Area(frame, degree + 6);
        return (area, Math.Abs(area - Area(frame, degree)));
    }

    /// <summary>The outward unit normal at the point of the sides that is nearest to a position on them.</summary>
    public Point Normal(Point position)
    {
        Point normal = default;
        double nearest = double.PositiveInfinity;
        for (int i = 0; i < balls.Length && nearest > 0; i++)
        {
            if ((position - balls[i].Centre).Length <= balls[i].Reach && Project(sides[i], position) is var (distance, there)
                && distance < nearest)
            {
                nearest = distance;
                normal = there;
            }
        }

        return normal;
    }

    // Gauss and Newton's method. The distance is zero if the position lies straight above a point of the side, and near to it.
    private static (double Distance, Point Normal) Project(BoundarySide side, Point position)
    {
        const double Converged = 1e-12, Near = 1e-6;
        bool isFace = side.Mesh.Dimension == 3;
        var weights = isFace ? new Point(1, 1) / 3 : new Point(0.5, 0);
        for (int step = 1; ; step++)
        {
            var axes = Axes(side, weights);
            var miss = position - side.PositionAt(weights.X, weights.Y);
            var free = weights + axes.Inverse * miss;
            var next = new Point(Math.Max(0, free.X), isFace ? Math.Max(0, free.Y) : 0);
            next /= Math.Max(1, next.X + next.Y);
            if ((next - weights).Length <= Converged || step == MostProjections)
            {
                var normal = axes * Point.Unit(2);
                bool isAbove = next.X == free.X && miss.Length <= Near * side.Mesh.FacetSize(side.Facet);
                return (isAbove ? 0 : miss.Length, normal / normal.Length);
            }

            weights = next;
        }
    }

    // The columns are the derivatives by the two weights of PositionAt, and the outward normal whose length is the measure per weight.
    // The differences are of the fourth order. They lead away from the nearest corner, since a curve need not exist beyond the side.
    private static Tensor Axes(BoundarySide side, Point weights)
    {
        Point[] corners = [default, Point.Unit(0), Point.Unit(1)];
        double first = 1 - weights.X - weights.Y;
        int nearest = first >= Math.Max(weights.X, weights.Y) ? 0 : weights.X >= weights.Y ? 1 : 2;
        Point At(Point place) => side.PositionAt(place.X, place.Y);
        var origin = At(weights);
        Point Towards(int corner)
        {
            if (corner == nearest || !side.Mesh.BendsFacet(side.Facet))
                return At(corners[corner]) - At(corners[nearest]);
            Point Rise(int steps) => At(weights + steps * Step * (corners[corner] - corners[nearest])) - origin;
            return (48 * Rise(1) - 36 * Rise(2) + 16 * Rise(3) - 3 * Rise(4)) / (12 * Step);
        }

        Point back = Towards(0), along = Towards(1) - back, across = side.Mesh.Dimension == 3 ? Towards(2) - back : Point.Unit(2);
        var normal = Point.VectorProduct(along, across);
        var outward = side.Mesh.Jacobian(side.Cell).Cofactors * side.Mesh.Reference.Normal(side.Side);
        return Tensor.FromColumns(along, across, normal.Dot(outward) < 0 ? -normal : normal);
    }

    private double Area(Frame frame, int degree)
    {
        double area = 0;
        foreach (var side in sides)
        {
            int exactness = side.Mesh.BendsFacet(side.Facet) ? degree : 1;
            var rule = frame.Dimension == 3
                ? Quadrature.OnCell(ReferenceCell.Triangle, exactness)
                : Quadrature.OnSide(ReferenceCell.Triangle, 0, exactness);
            for (int q = 0; q < rule.Count; q++)
            {
                var (second, third, _) = rule.Points[q];
                area += rule.Weights[q] * (Axes(side, rule.Points[q]) * Point.Unit(2)).Length * frame.Girth(side.PositionAt(second, third));
            }
        }

        return area;
    }
}
