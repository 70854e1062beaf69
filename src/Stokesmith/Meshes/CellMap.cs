using Stokesmith.Geometry;

namespace Stokesmith.Meshes;

/// <summary>The exact map of a cell: its derivative and its inverse. Only simplices are curved.</summary>
internal static class CellMap
{
    private const double Step = 1e-3;
    private const int SamplesPerEdge = 6, MostNewtonSteps = 30;

    /// <summary>The range of det(∂x/∂ξ) over a curved cell, sampled, as a multiple of the straight-sided one's.</summary>
    public static (double Least, double Most) Stretch(Mesh mesh, int cell)
    {
        double least = double.PositiveInfinity, most = double.NegativeInfinity, straight = mesh.Jacobian(cell).Determinant;
        for (int i = 0; i <= SamplesPerEdge; i++)
        {
            for (int j = 0; i + j <= SamplesPerEdge; j++)
            {
                for (int k = 0; k <= (mesh.Dimension == 2 ? 0 : SamplesPerEdge - i - j); k++)
                {
                    double ratio = Derivative(mesh, cell, new Point(i, j, k) / SamplesPerEdge).Determinant / straight;
                    least = Math.Min(least, ratio);
                    most = Math.Max(most, ratio);
                }
            }
        }

        return (least, most);
    }

    /// <summary>The reference point of the cell that comes nearest to a position, and how far away it stays: 0 inside the cell.</summary>
    public static (Point Reference, double Distance) Invert(Mesh mesh, int cell, Point position)
    {
        var jacobian = mesh.Jacobian(cell);
        var free = jacobian.Inverse * (position - mesh.Corner(cell, 0));
        var reference = Clamp(mesh.Reference, jacobian, free);
        for (int step = 0; step < MostNewtonSteps && mesh.IsCurved(cell); step++)
        {
            var previous = reference;
            jacobian = Derivative(mesh, cell, reference);
            free = reference + jacobian.Inverse * (position - mesh.Position(cell, reference));
            reference = Clamp(mesh.Reference, jacobian, free);
            if ((jacobian * (reference - previous)).Length <= 1e-14 * (position.Length + mesh.Size(cell)))
                return (reference, (jacobian * (free - reference)).Length);
        }

        var miss = mesh.IsCurved(cell) ? mesh.Position(cell, reference) - position : jacobian * (free - reference);
        return (reference, miss.Length);
    }

    /// <summary>By differences over a small simplex that is moved inwards, because a curve need not exist beyond its ends.</summary>
    public static Tensor Derivative(Mesh mesh, int cell, Point reference)
    {
        var start = (1 - Step) * reference;
        var origin = mesh.Position(cell, start);
        Point Column(int axis) =>
            axis < mesh.Dimension ? 1 / Step * (mesh.Position(cell, start + Step * Point.Unit(axis)) - origin) : Point.Unit(axis);
        return Tensor.FromColumns(Column(0), Column(1), Column(2));
    }

    // The nearest point of the reference cell, with distances measured after the map.
    private static Point Clamp(ReferenceCell cell, in Tensor jacobian, Point point)
    {
        var nearest = point;
        double distance = double.PositiveInfinity;
        for (int side = 0; side < cell.FacetCount; side++)
        {
            if (cell.Clearance(side, point) >= 0)
                continue;
            var foot = NearestOnSide(cell, side, jacobian, point);
            if ((jacobian * (foot - point)).Length is var gap && gap < distance)
            {
                nearest = foot;
                distance = gap;
            }
        }

        return nearest;
    }

    private static Point NearestOnSide(ReferenceCell cell, int side, in Tensor jacobian, Point point)
    {
        int[] corners = cell.Facet(side);
        Point a = cell.Vertices[corners[0]], b = cell.Vertices[corners[1]];
        var nearest = NearestOnSegment(a, b, jacobian, point);
        if (corners.Length == 2)
            return nearest;

        // On a triangle it is the foot of the perpendicular if that lies inside, and else it is on one of the three edges.
        var c = cell.Vertices[corners[2]];
        Point first = jacobian * (b - a), second = jacobian * (c - a);
        var foot = Tensor.FromColumns(first, second, Point.VectorProduct(first, second)).Inverse * (jacobian * (point - a));
        if (foot.X >= 0 && foot.Y >= 0 && foot.X + foot.Y <= 1)
            return a + foot.X * (b - a) + foot.Y * (c - a);
        foreach (var other in (ReadOnlySpan<Point>)[NearestOnSegment(b, c, jacobian, point), NearestOnSegment(c, a, jacobian, point)])
        {
            if ((jacobian * (other - point)).Length < (jacobian * (nearest - point)).Length)
                nearest = other;
        }

        return nearest;
    }

    private static Point NearestOnSegment(Point from, Point to, in Tensor jacobian, Point point)
    {
        var image = jacobian * (to - from);
        return from + Math.Clamp(image.Dot(jacobian * (point - from)) / image.Dot(image), 0, 1) * (to - from);
    }
}
