using Stokesmith.Geometry;
using Stokesmith.Geometry.Selections;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Selections;
using static System.FormattableString;

namespace Stokesmith.Flows;

/// <summary>The boundary as the case gives it, apart from any mesh.</summary>
/// <param name="Selected">Null without <c>where</c>.</param>
/// <param name="Curves">The sides of the outlines that are given by formulas and are not proven straight.</param>
/// <param name="Size">The domain's diameter.</param>
internal sealed record WrittenBoundary(SelectedBoundary? Selected, IReadOnlyList<OutlineSide> Curves, double Size);

/// <summary>
/// Holds a first mesh against the boundary as it was written. It trusts neither the mesher nor a checkpoint: each end of a selection
/// must be a vertex, so that every edge lies wholly inside or outside, and the edges inside must be those that bear its name.
/// </summary>
internal static class BoundaryAudit
{
    // As a fraction of the domain: meshers that write all digits still place their vertices only about this well.
    private const double MesherNoise = 1e-11;

    /// <summary>How the meshed boundary differs from the case's; null if it does not.</summary>
    public static string? Mismatch(FlowProblem problem)
    {
        if (problem.Written is not { } written)
            return null;
        var mesh = problem.Mesh.Root;
        if (written.Curves.Count > 0 && LostCurve(mesh, written) is { } lost)
            return lost;
        return written.Selected is { } selected ? MisplacedEnd(mesh, selected, atCorners: false) ?? MisnamedEdge(mesh, selected) : null;
    }

    /// <summary>Says how far an end moved to reach a corner that a mesh file gives with few digits; null if none did.</summary>
    public static string? RoundedEnd(FlowProblem problem) =>
        problem.Written?.Selected is { } selected ? MisplacedEnd(problem.Mesh.Root, selected, atCorners: true) : null;

    private static string? MisplacedEnd(Mesh mesh, SelectedBoundary selected, bool atCorners)
    {
        var ends = selected.Ends.FindAll(end => EdgeSplitter.IsAtCornerOfFile(end) == atCorners);
        if (ends.Count == 0)
            return null;
        Point Start(int edge, int cell) => mesh.Corner(cell, mesh.SideOf(cell, edge));
        Point[] vertices = [.. mesh.BoundaryEdges.Select(edge => Start(edge, mesh.EdgeCells(edge).First))];
        var tree = new BoxTree(Array.ConvertAll(vertices, vertex => Box.Around(vertex)));
        SelectionEnd? worst = null;
        double farthest = 0;
        foreach (var end in ends)
        {
            double size = end.Track.Size, distance = double.PositiveInfinity;
            double allowed = Blur.Computed(end.Point, size).Length + (end.Track.IsFromFile ? MesherNoise * size : 0);
            for (double reach = allowed; double.IsInfinity(distance); reach *= 4)
            {
                foreach (int i in tree.Meeting(Box.Around(end.Point).Widened(reach)))
                    distance = Math.Min(distance, (vertices[i] - end.Point).Length);
            }

            if (distance <= Math.Max(allowed, farthest))
                continue;
            worst = end;
            farthest = distance;
        }

        return worst is null ? null
            : Invariant($"the end of '{worst.Selection.Name}' at {worst.Point} has moved by {farthest:0.#e0} to reach a vertex");
    }

    private static string? MisnamedEdge(Mesh mesh, SelectedBoundary selected)
    {
        foreach (var (selection, edges) in mesh.SelectedEdges(selected))
        {
            HashSet<int> inside = [.. edges], named = [.. mesh.EdgesOf(selection.Name)];
            foreach (int edge in inside.Union(named).Order())
            {
                var side = mesh.Side(edge);
                if (!named.Contains(edge))
                    return $"the edge from {side.From} to {side.To} is missing from '{selection.Name}'";
                if (!inside.Contains(edge))
                    return $"the edge from {side.From} to {side.To} is taken as part of '{selection.Name}', and is not";
            }
        }

        return null;
    }

    // The middle of each curved side must lie in a curved edge, and no such edge may step over a feature of its curve.
    private static string? LostCurve(Mesh mesh, WrittenBoundary written)
    {
        var arcs = mesh.RootTags.Select(tag => tag.Arc?.Underlying).OfType<Arc>().ToLookup(arc => arc.Curve);
        foreach (var side in written.Curves)
        {
            double middle = side.Parameter(0.5);
            if (!arcs[side.Arc!.Curve].Any(arc => Math.Min(arc.From, arc.To) <= middle && middle <= Math.Max(arc.From, arc.To)))
                return $"the curve '{side.Name}' is taken as straight near {side.At(middle)}, and is not";
        }

        return arcs.SelectMany(each => each).FirstOrDefault(arc => CurveFeatures.HidesFeature(arc, written.Size)) is { } coarse
            ? $"the curve from {coarse.At(0)} to {coarse.At(1)} has a detail too narrow for its edge"
            : null;
    }
}
