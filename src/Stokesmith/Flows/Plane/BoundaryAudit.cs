using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Selections;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Meshes.Plane.Selections;
using static System.FormattableString;

namespace Stokesmith.Flows.Plane;

/// <summary>The boundary as the case gives it, apart from any mesh.</summary>
/// <param name="Selected">Null without <c>where</c>.</param>
/// <param name="Curves">The sides of the outlines that are not proven straight, and that a mesh might not follow.</param>
/// <param name="Size">The domain's diameter.</param>
/// <param name="ClosedGap">How the outlines were changed to make them meet, if by more than rounding.</param>
internal sealed record WrittenBoundary(
    SelectedBoundary? Selected, IReadOnlyList<OutlineSide> Curves, double Size, BoundaryFault? ClosedGap = null);

/// <summary>
/// Holds a first mesh against the boundary as it was written. It trusts neither the mesher nor a checkpoint: each end of a selection
/// must be a vertex, so that every edge lies wholly inside or outside, and the edges inside must be those that bear its name.
/// </summary>
internal static class BoundaryAudit
{
    // Meshers that write all digits still place their vertices only to about this fraction of the domain's size.
    private const double MesherNoise = 1e-11;

    /// <summary>How the meshed boundary differs from the case's; null if it does not.</summary>
    public static BoundaryFault? Mismatch(FlowProblem problem)
    {
        if (problem.Written is not { } written)
            return null;
        var mesh = problem.Mesh.Root;
        var lost = written.Curves.Count > 0 ? LostCurve(problem, written) : null;
        var moved = written.Selected is not { } selected ? null
            : MisplacedEnd(mesh, selected, atCorners: false) ?? MisnamedEdge(mesh, selected);
        return new[] { lost, moved, written.ClosedGap }.MaxBy(fault => fault?.Size);
    }

    /// <summary>Says how far an end moved to reach a corner that a mesh file gives with few digits; null if none did.</summary>
    public static string? RoundedEnd(FlowProblem problem) =>
        problem.Written?.Selected is { } selected ? MisplacedEnd(problem.Mesh.Root, selected, atCorners: true)?.Text : null;

    private static BoundaryFault? MisplacedEnd(Mesh mesh, SelectedBoundary selected, bool atCorners)
    {
        var ends = selected.Ends.FindAll(end => EdgeSplitter.IsAtCornerOfFile(end) == atCorners);
        if (ends.Count == 0)
            return null;
        Point Start(int edge, int cell) => mesh.Corner(cell, mesh.SideOf(cell, edge));
        Point[] vertices = [.. mesh.BoundaryFacets.Select(edge => Start(edge, mesh.FacetCells(edge).First))];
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
            : new($"the end of '{worst.Selection.Name}' at {worst.Point} has moved by {Distance(farthest)} to reach a vertex",
                farthest / worst.Track.Size);
    }

    private static string Distance(double value) => value < 1e-3 ? Invariant($"{value:0.#e0}") : Invariant($"{value:G2}");

    private static BoundaryFault? MisnamedEdge(Mesh mesh, SelectedBoundary selected)
    {
        foreach (var (selection, edges) in mesh.SelectedEdges(selected))
        {
            HashSet<int> inside = [.. edges], named = [.. mesh.FacetsOf(selection.Name)];
            foreach (int edge in inside.Union(named).Order())
            {
                var side = mesh.Side(edge);
                if (!named.Contains(edge))
                    return new($"the edge from {side.From} to {side.To} is missing from '{selection.Name}'");
                if (!inside.Contains(edge))
                    return new($"the edge from {side.From} to {side.To} is taken as part of '{selection.Name}', and is not");
            }
        }

        return null;
    }

    // Curved edges must cover each curved side, and none of them may step over a feature of its curve.
    private static BoundaryFault? LostCurve(FlowProblem problem, WrittenBoundary written)
    {
        var arcs = problem.Mesh.Root.EdgeTags().Select(tag => tag.Arc?.Underlying).OfType<Arc>()
            .Select(arc => arc.From < arc.To ? arc : arc.Reversed).OrderBy(arc => arc.From).ToLookup(arc => Identity(arc.Curve));
        StraightenedPieces? pieces = null;
        BoundaryFault? worst = null;
        foreach (var side in written.Curves)
        {
            foreach (var gap in Gaps(side, arcs[Identity(side.Arc!.Curve)]))
            {
                bool isPoint = (gap.At(1) - gap.At(0.5)).Length + (gap.At(0.5) - gap.At(0)).Length <= Outline.Resolution * written.Size;
                double flat = CurveChain.Flatness * written.Size + Blur.Computed(side.From.Length, written.Size);
                if (isPoint || CurveFeatures.StaysNearChord(gap, flat))
                    continue;
                var fault = (pieces ??= new StraightenedPieces(problem, written.Size)).FaultOf(side, gap, flat);
                if (!(worst?.Size >= fault.Size))
                    worst = fault;
            }
        }

        return arcs.SelectMany(each => each).FirstOrDefault(arc => CurveFeatures.HidesFeature(arc, written.Size)) is { } coarse
            ? new($"the curve has a detail near {coarse.At(0.5)} that is too narrow for its edge")
            : worst;
    }

    // A checkpoint has circles and polynomials of its own, which are the case's if their numbers are. An end node may have moved.
    private static object Identity(Curve curve) => curve switch
    {
        Circle circle => (circle.Center, circle.Radius),
        PolynomialCurve polynomial => (polynomial.Nodes[1], polynomial.Nodes[^2]),
        _ => curve,
    };

    // The parts of a side that none of these arcs, which are in rising order, covers.
    private static IEnumerable<Arc> Gaps(OutlineSide side, IEnumerable<Arc> arcs)
    {
        double reached = Math.Min(side.Start, side.End), end = Math.Max(side.Start, side.End);
        foreach (var arc in arcs.TakeWhile(arc => arc.From < end))
        {
            if (arc.From > reached)
                yield return arc with { From = reached, To = arc.From };
            reached = Math.Max(reached, arc.To);
        }

        if (reached < end)
            yield return side.Arc! with { From = reached, To = end };
    }
}
