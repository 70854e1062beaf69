using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using static System.FormattableString;

namespace Stokesmith.Flows.Plane;

/// <summary>Finds straight boundary edges that plainly are the chords of a curve: they turn a little at every vertex.</summary>
internal static class ChordedCurves
{
    // In radians. A smaller turn may be the rounding of a straight wall, and one of more than an octagon's is a corner.
    private const double LeastTurn = 1e-4, MostTurn = 0.8, LeastBend = 0.1;

    // A chamfer turns at two vertices. A mesher also puts vertices inside a polygon's sides, at which it does not turn.
    private const int FewestTurns = 4;

    private const int MostWarnings = 5;

    /// <summary>One warning for each boundary that has such edges, with those that slip first.</summary>
    public static IEnumerable<string> Warnings(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        var arcs = new List<List<int>>();
        foreach (int[] loop in mesh.BoundaryLoops())
            FindArcs(mesh, loop, arcs);
        if (arcs.Count == 0)
            return [];

        // The middle of an arc names it, unless a part of it slips.
        bool Slips(int edge) => problem.ConditionOn(mesh, edge).Kind == BoundaryKind.Slip;
        return arcs.Select(arc => (Arc: arc, Edge: arc.FirstOrDefault(Slips, arc[arc.Count / 2])))
            .OrderByDescending(each => Slips(each.Edge)).DistinctBy(each => NameOf(problem, each.Edge)).Take(MostWarnings)
            .Select(each => Warning(mesh, each.Arc, each.Edge, NameOf(problem, each.Edge), Slips(each.Edge)));
    }

    private static string? NameOf(FlowProblem problem, int edge) =>
        problem.ConditionOn(problem.Mesh, edge).Name is { Length: > 0 } name ? name
        : problem.Mesh.FacetGroups(edge) is [var group, ..] ? group.Label
        : null;

    // An arc is a list of edges in their order, at all of whose ends the boundary turns the same way.
    private static void FindArcs(Mesh mesh, int[] loop, List<List<int>> arcs)
    {
        int n = loop.Length, start = 0;
        var turns = new double[n];
        for (int i = 0; i < n; i++)
            turns[i] = Turn(mesh, loop[(i + n - 1) % n], loop[i]);
        while (start < n && turns[start] * turns[(start + n - 1) % n] > 0)
            start++;
        for (int first = start, end; first < start + n; first = end)
        {
            double bend = turns[first % n];
            for (end = first + 1; end < start + n && turns[end % n] * bend > 0; end++)
                bend += turns[end % n];
            if (end - first >= FewestTurns && Math.Abs(bend) >= LeastBend)
                arcs.Add([.. Enumerable.Range(first, end - first - 1).Select(i => loop[i % n])]);
        }
    }

    // This is zero unless both edges are straight, and turn as chords do.
    private static double Turn(Mesh mesh, int before, int after)
    {
        bool IsPlain(int edge) => mesh.TagOfEdge(edge) is null or { IsCurved: false, Period: null };
        if (!IsPlain(before) || !IsPlain(after))
            return 0;
        Point arriving = Start(mesh, after) - Start(mesh, before), leaving = End(mesh, after) - Start(mesh, after);
        double turn = Math.Atan2(arriving.Cross(leaving), arriving.Dot(leaving));
        return Math.Abs(turn) is > LeastTurn and < MostTurn ? turn : 0;
    }

    private static Point Start(Mesh mesh, int edge) => Corner(mesh, edge, 0);

    private static Point End(Mesh mesh, int edge) => Corner(mesh, edge, 1);

    private static Point Corner(Mesh mesh, int edge, int end)
    {
        int cell = mesh.FacetCells(edge).First;
        return mesh.Corner(cell, mesh.Reference.Facet(mesh.SideOf(cell, edge))[end]);
    }

    private static string Warning(Mesh mesh, List<int> arc, int edge, string? name, bool slips)
    {
        var circle = CircleThrough([.. arc.Select(each => Start(mesh, each)), End(mesh, arc[^1])]);
        string effect = slips
            ? "slip on a polygon does not tend to slip on its curve, so the flow is wrong altogether if the curve is meant"
            : "errors refer to this polygon, and none includes its distance from the curve";
        string remedy = "use a mesh of second order (gmsh -order 2), or give each circular part its `circle`";
        if (circle is not null)
        {
            bool isWhole = name is not null && mesh.FacetsOf(name).All(each => BoundaryShapes.IsOn(circle, Start(mesh, each)));
            double Round(double value) => Scalars.Roundest(value, 1e-6 * circle.Radius);
            remedy = $"{(isWhole ? "give it" : "select that part with `where` and give it")} circle = "
                + Invariant($"{{ center = [{Round(circle.Center.X)}, {Round(circle.Center.Y)}], radius = {Round(circle.Radius)} }}")
                + ", or use a mesh of second order";
        }

        return $"the straight edges of {(name is null ? "the boundary" : $"'{name}'")} at {Start(mesh, edge)} look like the chords of "
            + $"{(circle is null ? "a curve" : "a circle")}; {effect}; {remedy}";
    }

    // The circle goes through three of the points, and is null unless all others lie on it.
    private static Circle? CircleThrough(Point[] points)
    {
        Point a = points[points.Length / 3] - points[0], b = points[(2 * points.Length + 1) / 3] - points[0];
        var offset = (a.Dot(a) * b.Clockwise - b.Dot(b) * a.Clockwise) / (2 * a.Cross(b));
        var circle = new Circle(points[0] + offset, offset.Length);
        return Array.TrueForAll(points, point => BoundaryShapes.IsOn(circle, point)) ? circle : null;
    }
}
