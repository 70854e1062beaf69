using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Solid;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows;

/// <summary>The points, and a solid's edges, at which the exact flow is not smooth, as far as the data and the geometry show.</summary>
/// <param name="sharpCorners">The corners at which the pressure is unbounded.</param>
/// <param name="rounding">Points no further apart than this are the same.</param>
/// <param name="isOnBoundary">Whether a point lies on the boundary of a name.</param>
internal sealed class Singularities(
    List<Point> jumps, Dictionary<Point, double> corners, HashSet<Point> sharpCorners, double rounding,
    Func<string, Point, bool> isOnBoundary)
{
    private const string Inside = "take a point inside the fluid", Fillet = "round the corner with a fillet";

    private const string Smoothing = "make the velocity continuous, as the developed profile of type = \"inlet\" is, "
        + "or ask for a value at a point inside the fluid";

    private readonly Dictionary<(Point, Point), double> exponentOfEdge = [];
    private readonly SingularEdge[] jumpEdges = [];
    private readonly Dictionary<string, FormulaGrowth> growths = [];

    /// <summary>Those of a solid. Its corners are the ends of its singular edges, and its jumps are points on them.</summary>
    public Singularities(IReadOnlyList<SingularEdge> edges, double rounding)
        : this([.. edges.Where(edge => edge.IsJump).Select(edge => edge.Middle).Distinct()], EndsOf(edges), [], rounding, (_, _) => false)
    {
        Edges = edges;
        jumpEdges = [.. edges.Where(edge => edge.IsJump)];
        foreach (var (from, to, exponent) in edges)
            exponentOfEdge[(from, to)] = exponentOfEdge[(to, from)] = Math.Min(exponent, exponentOfEdge.GetValueOrDefault((from, to), 1));
    }

    /// <summary>The singular edges of a solid's first mesh, and the lines of jumps within its faces; none in the plane.</summary>
    public IReadOnlyList<SingularEdge> Edges { get; } = [];

    /// <summary>Where the given velocity jumps, so that the flow's H¹ seminorm is infinite.</summary>
    public IReadOnlyList<Point> Jumps => jumps;

    /// <summary>
    /// Vertices of the first mesh where the stress may be unbounded, each with its exponent λ of r^λ: re-entrant corners,
    /// changes of the kind of condition, and bends of a slip wall.
    /// </summary>
    public IReadOnlyDictionary<Point, double> Corners => corners;

    /// <summary>In a round flow, by how much each component changes at each of the <see cref="Jumps"/>; null in any other.</summary>
    public IReadOnlyDictionary<Point, Point>? Steps { get; init; }

    /// <summary>The problem on whose first mesh they were found.</summary>
    public required FlowProblem Problem { get; init; }

    /// <summary>Where the stress is unbounded, however mildly. It is complete only if a quantity has a formula of the flow.</summary>
    public IReadOnlyList<RoughPlace> RoughPlaces { get; init; } = [];

    /// <summary>Those of a flow in time are taken when its data are largest.</summary>
    public static Singularities Of(FlowProblem problem) =>
        problem.Time is not null ? Of(problem.AtPeak()) : problem.Mesh.Dimension == 2 ? SingularityFinder.Find(problem)
            : SingularEdgeFinder.Find(problem);

    /// <summary>The most singular vertex of a cell that is one of the <see cref="Corners"/> or on an edge; null if there is none.</summary>
    public (Point Position, double Exponent)? CornerOf(Mesh mesh, int cell)
    {
        (Point Position, double Exponent)? worst = null;
        for (int i = 0; i < mesh.Reference.VertexCount && corners.Count > 0; i++)
        {
            if (ExponentAt(mesh, cell, i) is { } exponent && !(worst?.Exponent <= exponent))
                worst = (mesh.Corner(cell, i), exponent);
        }

        return worst;
    }

    /// <summary>How many of a cell's vertices lie on singular edges.</summary>
    public int EdgeContact(Mesh mesh, int cell)
    {
        int count = 0;
        for (int i = 0; i < mesh.Reference.VertexCount && Edges.Count > 0; i++)
            count += ExponentAt(mesh, cell, i) is null ? 0 : 1;
        return count;
    }

    /// <summary>
    /// A cell's distance from the nearest jump over <paramref name="reach"/>, at most 1. Every ring of cells around a jump has the same
    /// error in the H¹ seminorm, however little it matters further away; with this factor their sum is finite.
    /// </summary>
    public double Remoteness(Mesh mesh, int cell, double reach)
    {
        double distance = reach;
        if (jumps.Count == 0)
            return 1;
        var corner = mesh.Corner(cell, 2);
        double size = mesh.Size(cell);
        for (int i = 0; i < jumps.Count && Edges.Count == 0; i++)
            distance = Math.Min(distance, (corner - jumps[i]).Length + size);
        foreach (var edge in jumpEdges)
            distance = Math.Min(distance, edge.Distance(corner) + size);
        return distance / reach;
    }

    /// <summary>Whether a jump lies within a cell's size of its middle.</summary>
    public bool TouchesJump(Mesh mesh, int cell)
    {
        if (jumps.Count == 0)
            return false;
        var middle = mesh.Position(cell, mesh.Reference.Centroid);
        double size = mesh.Size(cell);
        return Edges.Count > 0
            ? Array.Exists(jumpEdges, edge => edge.Holds(middle, size))
            : jumps.Exists(jump => (jump - middle).Length <= size);
    }

    public FormulaGrowth GrowthOf(FieldQuantity quantity) => growths.TryGetValue(quantity.Name, out var known) ? known
        : growths[quantity.Name] = FormulaGrowth.Of(quantity, Problem, RoughPlaces);

    /// <summary>Why the exact flow gives any of a problem's quantities no finite value; null if it has one.</summary>
    public string? WhyUndefined(Quantity quantity, FlowDescription problem) => (
        from input in problem.Behind(quantity)
        let reason = WhyUndefined(input)
        where reason is not null
        select input == quantity ? reason : $"it uses {input.Name}, for which {reason}").FirstOrDefault();

    /// <summary>The same for a measured quantity, with the remedy.</summary>
    public string? WhyUndefined(Quantity quantity)
    {
        if (quantity is FieldQuantity or SeparationQuantity)
            return quantity is FieldQuantity field ? GrowthOf(field).WhyUndefined : null;
        if (Edges.Count > 0)
            return WhyUndefinedInSolid(quantity);
        if (quantity is BoundaryQuantity boundary and not FluxQuantity)
            return WhyNotIntegrable(boundary);
        foreach (var point in quantity.Points)
        {
            if (IsJump(point))
                return $"the velocity jumps at {point}; {Inside}";
            if (quantity is PressureQuantity && sharpCorners.Any(corner => (corner - point).Length <= rounding))
                return $"the pressure is unbounded at the corner {point}; {Inside}, or {Fillet}";
        }
        return null;
    }

    private static Dictionary<Point, double> EndsOf(IReadOnlyList<SingularEdge> edges)
    {
        var ends = new Dictionary<Point, double>();
        foreach (var (from, to, exponent) in edges)
        {
            ends[from] = Math.Min(exponent, ends.GetValueOrDefault(from, 1));
            ends[to] = Math.Min(exponent, ends.GetValueOrDefault(to, 1));
        }

        return ends;
    }

    // A vertex lies on an edge of its root cell if just two of its barycentric coordinates there are not zero. These are exact.
    private double? ExponentAt(Mesh mesh, int cell, int corner)
    {
        if (corners.TryGetValue(mesh.Corner(cell, corner), out double exponent))
            return exponent;
        if (Edges.Count == 0)
            return null;
        var (x, y, z) = mesh.RootCorners(cell)[corner];
        ReadOnlySpan<double> weights = [1 - x - y - z, x, y, z];
        if (weights.Count(0.0) != 2)
            return null;
        int root = mesh.RootCell(cell);
        var ends = (mesh.Root.Corner(root, weights.IndexOfAnyExcept(0.0)), mesh.Root.Corner(root, weights.LastIndexOfAnyExcept(0.0)));
        return exponentOfEdge.TryGetValue(ends, out exponent) ? exponent : null;
    }

    // A boundary that meets the line of a jump only at a point still has a finite load, since 1/r is integrable over an area.
    private string? WhyUndefinedInSolid(Quantity quantity)
    {
        foreach (var edge in Edges)
        {
            if (edge.IsJump && quantity is BoundaryQuantity on && edge.Groups.Any(group => group.Matches(on.Boundary)) && IsFelt(edge, on))
                return $"the velocity jumps along a line through {edge.Middle.ToString(3)}, "
                    + $"so the stress there has no finite integral; {Smoothing}";
            foreach (var point in quantity.Points.Where(point => edge.Holds(point, rounding)))
            {
                if (edge.IsJump)
                    return $"the velocity jumps at {point.ToString(3)}; {Inside}";
                if (edge.IsSharp && quantity is PressureQuantity)
                    return $"the pressure is unbounded on the edge at {point.ToString(3)}; {Inside}, or {Fillet}";
            }
        }

        return null;
    }

    private bool IsFelt(SingularEdge jump, BoundaryQuantity quantity) => quantity switch
    {
        ForceQuantity force => jump.Resists(force.Direction, 1e-9),
        LoadQuantity torque => jump.Resists(torque.Motion(jump.From), rounding) || jump.Resists(torque.Motion(jump.To), rounding),
        _ => quantity is MeanPressureQuantity && jump.Step.Across > 0,
    };

    // The stress grows like 1/r towards a jump, which only a motion that vanishes there can make integrable.
    private string? WhyNotIntegrable(BoundaryQuantity quantity)
    {
        foreach (var jump in jumps)
        {
            bool isPivot = quantity is TorqueQuantity torque && (torque.About - jump).Length <= rounding;

            // A jump of the swirl alone spoils only the torque, and a jump within the section spoils all but the torque.
            bool isFelt = Steps?[jump] is not { } step || (quantity is AxialTorqueQuantity ? step.Z : step.X + step.Y) > 0;
            if (isFelt && !isPivot && isOnBoundary(quantity.Boundary, jump))
                return $"the velocity jumps at {jump}, so the stress there has no finite integral; {Smoothing}";
        }
        return null;
    }

    private bool IsJump(Point point) => jumps.Exists(jump => (jump - point).Length <= rounding);
}
