using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes;

/// <summary>The exact map of a cell: its derivative and its inverse.</summary>
internal static class CellMap
{
    private const double Step = 1e-3;
    private const int Samples = 6;

    /// <summary>How far a reference point is from a side of the reference cell: negative beyond it.</summary>
    public static double Clearance(int corners, int side, Point reference) => side switch
    {
        0 => reference.Y,
        1 => corners == 3 ? 1 - reference.X - reference.Y : 1 - reference.X,
        2 when corners == 4 => 1 - reference.Y,
        _ => reference.X,
    };

    /// <summary>The range of det(∂x/∂ξ) over a curved triangle, sampled, as a multiple of the straight-sided one's.</summary>
    public static (double Least, double Most) Stretch(Mesh mesh, int cell)
    {
        double least = double.PositiveInfinity, most = double.NegativeInfinity, straight = mesh.Jacobian(cell).Determinant;
        for (int i = 0; i <= Samples; i++)
        {
            for (int j = 0; i + j <= Samples; j++)
            {
                double ratio = Derivative(mesh, cell, new Point(i, j) / Samples).Determinant / straight;
                least = Math.Min(least, ratio);
                most = Math.Max(most, ratio);
            }
        }

        return (least, most);
    }

    /// <summary>The reference point of the cell that comes nearest to a position, and how far away it stays: 0 inside the cell.</summary>
    public static (Point Reference, double Distance) Invert(Mesh mesh, int cell, Point position)
    {
        var jacobian = mesh.Jacobian(cell);
        var free = jacobian.Inverse * (position - mesh.Corner(cell, 0));
        var reference = Clamp(mesh.Corners, jacobian, free);
        for (int step = 0; step < 30 && mesh.IsCurved(cell); step++)
        {
            var previous = reference;
            jacobian = Derivative(mesh, cell, reference);
            free = reference + jacobian.Inverse * (position - mesh.Position(cell, reference));
            reference = Clamp(3, jacobian, free);
            if ((jacobian * (reference - previous)).Length <= 1e-14 * (position.Length + mesh.Size(cell)))
                return (reference, (jacobian * (free - reference)).Length);
        }

        var miss = mesh.IsCurved(cell) ? mesh.Position(cell, reference) - position : jacobian * (free - reference);
        return (reference, miss.Length);
    }

    // Differences over a small triangle that is moved inwards, because a curve need not exist beyond its ends.
    private static PlaneTensor Derivative(Mesh mesh, int cell, Point reference)
    {
        var start = (1 - Step) * reference;
        var origin = mesh.Position(cell, start);
        return 1 / Step * PlaneTensor.FromColumns(
            mesh.Position(cell, start + new Point(Step, 0)) - origin, mesh.Position(cell, start + new Point(0, Step)) - origin);
    }

    // The nearest point of the reference cell, with distances measured after the map.
    private static Point Clamp(int corners, Tensor jacobian, Point reference)
    {
        var nearest = reference;
        var distance = double.PositiveInfinity;
        var ends = Mesh.ReferenceCorners(corners);
        for (int side = 0; side < corners; side++)
        {
            if (Clearance(corners, side, reference) >= 0)
                continue;
            Point along = ends[(side + 1) % corners] - ends[side], image = jacobian * along;
            var foot = ends[side] + Math.Clamp(image.Dot(jacobian * (reference - ends[side])) / image.Dot(image), 0, 1) * along;
            if ((jacobian * (foot - reference)).Length is var gap && gap < distance)
            {
                nearest = foot;
                distance = gap;
            }
        }

        return nearest;
    }
}
