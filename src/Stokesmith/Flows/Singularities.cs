using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows;

/// <summary>The boundary points at which the exact flow is not smooth, as far as the data and the geometry show.</summary>
/// <param name="sharpCorners">The corners at which the pressure is unbounded.</param>
/// <param name="rounding">Points no further apart than this are the same.</param>
/// <param name="isOnBoundary">Whether a point lies on the boundary of a name.</param>
internal sealed class Singularities(
    List<Point> jumps, Dictionary<Point, double> corners, HashSet<Point> sharpCorners, double rounding,
    Func<string, Point, bool> isOnBoundary)
{
    /// <summary>Where the given velocity jumps, so that the flow's H¹ seminorm is infinite.</summary>
    public IReadOnlyList<Point> Jumps => jumps;

    /// <summary>
    /// Vertices of the first mesh where the stress may be unbounded, each with its exponent λ of r^λ: re-entrant corners,
    /// changes of the kind of condition, and bends of a slip wall.
    /// </summary>
    public IReadOnlyDictionary<Point, double> Corners => corners;

    /// <summary>In a round flow, by how much each component changes at each of the <see cref="Jumps"/>; null in any other.</summary>
    public IReadOnlyDictionary<Point, Point>? Steps { get; init; }

    public static Singularities Of(FlowProblem problem) => SingularityFinder.Find(problem);

    /// <summary>The most singular of <see cref="Corners"/> that is a corner of this cell; null if there is none.</summary>
    public (Point Position, double Exponent)? CornerOf(Mesh mesh, int cell)
    {
        (Point Position, double Exponent)? worst = null;
        for (int i = 0; i < mesh.Reference.VertexCount && corners.Count > 0; i++)
        {
            if (corners.TryGetValue(mesh.Corner(cell, i), out double exponent) && !(worst?.Exponent <= exponent))
                worst = (mesh.Corner(cell, i), exponent);
        }

        return worst;
    }

    /// <summary>
    /// A cell's distance from the nearest jump over <paramref name="reach"/>, at most 1. Every ring of cells around a jump has the same
    /// error in the H¹ seminorm, however little it matters further away; with this factor their sum is finite.
    /// </summary>
    public double Remoteness(Mesh mesh, int cell, double reach)
    {
        double distance = reach;
        foreach (var jump in jumps)
            distance = Math.Min(distance, (mesh.Corner(cell, 2) - jump).Length + mesh.Size(cell));
        return distance / reach;
    }

    /// <summary>Why the exact flow gives this quantity no finite value; null if it has one.</summary>
    public string? WhyUndefined(Quantity quantity)
    {
        if (quantity is BoundaryQuantity boundary and not FluxQuantity)
            return WhyNotIntegrable(boundary);
        foreach (var point in quantity.Points)
        {
            if (IsJump(point))
                return $"the velocity jumps at {point}";
            if (quantity is PressureQuantity && sharpCorners.Any(corner => (corner - point).Length <= rounding))
                return $"the pressure is unbounded at the corner {point}";
        }
        return null;
    }

    // The stress grows like 1/r towards a jump, which only a motion that vanishes there can make integrable.
    private string? WhyNotIntegrable(BoundaryQuantity quantity)
    {
        foreach (var jump in jumps)
        {
            bool isPivot = quantity is TorqueQuantity torque && (torque.About - jump).Length <= rounding;

            // A jump of the swirl alone spoils only the torque, and a jump within the section spoils all but the torque.
            bool isFelt = Steps?[jump] is not { } step || (quantity is AxialTorqueQuantity ? step.Z : step.X + step.Y) > 0;
            if (isFelt && !isPivot && isOnBoundary(quantity.Boundary, jump))
                return $"the velocity jumps at {jump}, so the stress there has no finite integral";
        }
        return null;
    }

    private bool IsJump(Point point) => jumps.Exists(jump => (jump - point).Length <= rounding);
}
