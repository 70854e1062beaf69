using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Geometry.Plane.Selections;
using Stokesmith.Meshes.Plane.Refining;

namespace Stokesmith.Meshes.Plane.Selections;

/// <summary>
/// Gives a finished triangle mesh a vertex at each end of a selection, without changing its domain. An edge is split only near its
/// middle, and is bisected towards an end until that is so, which keeps the cells' shapes however narrow a stretch is.
/// </summary>
internal static class EdgeSplitter
{
    /// <summary>A boundary that turns by no more than this at a vertex is straight there.</summary>
    public const double NoTurn = 1e-9;

    // An edge is split no nearer to its ends than the first fraction of its length, and a vertex slides by at most the second.
    private const double LeastShare = 0.2, LongestSlide = 1e-4;

    // An end is at least 1e-8 of the domain from any other, and every second round halves the edge between them.
    private const int MostRounds = 80;

    /// <exception cref="InputException">A curved cell would fold.</exception>
    public static Mesh Fit(Mesh mesh, SelectedBoundary boundary)
    {
        if (boundary.Ends.Count == 0)
            return mesh;
        mesh = Slide(mesh, boundary);
        var cuts = boundary.Cuts().GroupBy(cut => cut.Track).ToDictionary(group => group.Key, group => group.ToList());
        for (int round = 0; round < MostRounds && Inside(mesh, boundary, cuts) is { Count: > 0 } inside; round++)
        {
            var depths = new byte[mesh.CellCount];
            foreach (var inCell in inside.GroupBy(each => mesh.FacetCells(each.Edge).First))
                depths[inCell.Key] = (byte)(inCell.ToList() is [{ Share: >= LeastShare and <= 1 - LeastShare }] ? 0 : 1);
            mesh = depths.Contains((byte)1) ? Bisection.Refine(mesh, depths).Mesh.AsRoot() : Split(mesh, inside);
        }

        return mesh;
    }

    // The ends that lie inside edges. One that a corner of a mesh file misses only by the file's rounding is at that corner.
    private static List<EdgeCut> Inside(Mesh mesh, SelectedBoundary boundary, Dictionary<Track, List<SelectionEnd>> ends)
    {
        var inside = new List<EdgeCut>();
        foreach (var cut in OnEdges(mesh, boundary, ends))
        {
            var side = mesh.Side(cut.Edge);
            var end = cut.End;
            double nearest = Math.Min((side.From - end.Point).Length, (side.To - end.Point).Length);
            if (nearest > 0.1 * SelectedBoundary.ShortestEdge(end.Point, end.Track.Size) && !IsAtCornerOfFile(end))
                inside.Add(cut);
        }

        return inside;
    }

    /// <summary>Whether an end misses a corner of a mesh file by no more than the rounding of that file's coordinates.</summary>
    public static bool IsAtCornerOfFile(SelectionEnd end)
    {
        var track = end.Track;

        // A mesher places the vertices of a curve by a search along it, which leaves errors of some 1e-9 whatever digits it writes.
        double Rounding(Point corner) => Math.Max(
            track.BlurAt(end.Parameter).Length, Blur.IsRound(corner) ? 0 : SelectedBoundary.ShortestEdge(corner, track.Size));
        bool IsAt(Point corner, double turn) => (turn > NoTurn || track.Arc is not null) && (corner - end.Point).Length <= Rounding(corner);
        return track.IsFromFile && (IsAt(track.Side.From, track.Turns.AtStart) || IsAt(track.Side.To, track.Turns.AtEnd));
    }

    private static IEnumerable<EdgeCut> OnEdges(Mesh mesh, SelectedBoundary boundary, Dictionary<Track, List<SelectionEnd>> ends)
    {
        var parameters = ends.ToDictionary(pair => pair.Key, pair => pair.Value.ConvertAll(end => end.Parameter));
        foreach (int edge in mesh.BoundaryFacets)
        {
            var side = mesh.Side(edge);
            if (side.Arc?.Curve is ChordCurve || boundary.Locate(side) is not var (track, _) || !ends.TryGetValue(track, out var onTrack)
                || (side.Arc is null) != (track.Arc is null))
            {
                continue;
            }

            var (from, to) = side.Arc is { } arc ? (arc.From, arc.To) : (track.ParameterOf(side.From), track.ParameterOf(side.To));
            int found = parameters[track].BinarySearch(Math.Min(from, to));
            for (int i = found < 0 ? ~found : found; i < onTrack.Count && onTrack[i].Parameter <= Math.Max(from, to); i++)
                yield return new EdgeCut(edge, (onTrack[i].Parameter - from) / (to - from), onTrack[i]);
        }
    }

    // A vertex that all but meets an end moves onto it, if the boundary is straight there.
    private static Mesh Slide(Mesh mesh, SelectedBoundary boundary)
    {
        var ends = boundary.Ends.GroupBy(end => end.Track)
            .ToDictionary(group => group.Key, group => group.OrderBy(end => end.Parameter).ToList());
        var turns = BoundaryTracks.Turns(mesh);
        var vertices = mesh.Vertices.ToArray();
        var (reach, isJunction) = Freedom(mesh);
        var taken = EndsAtVertices(boundary);
        bool moved = false;
        foreach (var (edge, share, end) in OnEdges(mesh, boundary, ends).OrderBy(cut => Math.Min(cut.Share, 1 - cut.Share)))
        {
            int vertex = share < 0.5 ? mesh.Ends(edge).From : mesh.Ends(edge).To;
            double distance = (vertices[vertex] - end.Point).Length;
            bool isRounding = distance <= end.Track.BlurAt(end.Parameter).Length;
            bool isFree = turns[vertex] <= NoTurn && !taken.Contains(vertices[vertex]) && (isRounding || !isJunction[vertex]);
            if (!isFree || distance > reach[vertex])
                continue;
            vertices[vertex] = end.Point;
            reach[vertex] = -1;
            moved |= distance > 0;
        }

        return moved ? new Mesh(vertices, ReferenceCell.Triangle, [.. Cells(mesh)], mesh.EdgeTags(), [.. Regions(mesh)]) : mesh;
    }

    // The places at which a selection ends together with a track.
    private static HashSet<Point> EndsAtVertices(SelectedBoundary boundary)
    {
        var unpaired = new HashSet<(Selection, Point Place)>();
        foreach (var (selection, track, range) in boundary.Stretches)
        {
            foreach (var place in (ReadOnlySpan<Point>)[track.Side.From, track.Side.To])
            {
                if (track.Arc is null && range.Contains(track.ParameterOf(place)) && !unpaired.Remove((selection, place)))
                    unpaired.Add((selection, place));
            }
        }

        return [.. unpaired.Select(each => each.Place)];
    }

    // Finds how far each vertex may slide without harm to its cells, and whether groups of edges or of cells meet at it.
    private static (double[] Reach, bool[] IsJunction) Freedom(Mesh mesh)
    {
        var reach = new double[mesh.VertexCount];
        var isJunction = new bool[mesh.VertexCount];
        Array.Fill(reach, double.PositiveInfinity);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                reach[vertex] = Math.Min(reach[vertex], mesh.IsCurved(cell) ? -1 : LongestSlide * 2 * mesh.Measure(cell) / mesh.Size(cell));
        }

        var groups = new IReadOnlyList<Group>?[mesh.VertexCount];
        for (int edge = 0; edge < mesh.EdgeCount; edge++)
        {
            var (low, high) = mesh.EdgeVertices(edge);
            var (first, second) = mesh.FacetCells(edge);
            foreach (int vertex in (ReadOnlySpan<int>)[low, high])
            {
                isJunction[vertex] |= second < 0
                    ? !(groups[vertex] ??= mesh.FacetGroups(edge)).SequenceEqual(mesh.FacetGroups(edge))
                    : mesh.FacetGroups(edge).Count > 0 || !mesh.Regions(first).SequenceEqual(mesh.Regions(second));
            }
        }

        return (reach, isJunction);
    }

    private static Mesh Split(Mesh mesh, List<EdgeCut> cuts)
    {
        var split = SplitAt(mesh, cuts.Select(cut => (cut.Edge, cut.End.Parameter, cut.End.Point)));
        if (!mesh.HasCurves || split.FindInvertedCell() is not { } folded)
            return split;
        var nearest = cuts.MinBy(cut => (cut.End.Point - split.Corner(folded, 0)).Length)!.End;
        throw new InputException(
            $"it ends at {nearest.Point}, inside a curved cell too thin to be split; give the mesh a vertex there", nearest.Selection.Key);
    }

    /// <summary>Splits boundary edges of which no two share a cell, so that each cut turns one cell into two.</summary>
    /// <param name="cuts">Each has its point and, on a curved edge, the curve's parameter there.</param>
    public static Mesh SplitAt(Mesh mesh, IEnumerable<(int Edge, double Parameter, Point Point)> cuts)
    {
        List<Point> vertices = [.. mesh.Vertices];
        var cells = Cells(mesh);
        var regions = Regions(mesh);
        var tags = mesh.EdgeTags().ToDictionary(tag => mesh.FindEdge(tag.From, tag.To));
        var halves = new List<EdgeTag>();
        int[] Triangle(int a, int b, int c) =>
            Triangles.LongestSide(vertices[a], vertices[b], vertices[c]) switch { 0 => [a, b, c], 1 => [b, c, a], _ => [c, a, b] };
        foreach (var (edge, parameter, point) in cuts)
        {
            int cell = mesh.FacetCells(edge).First, side = mesh.SideOf(cell, edge), added = vertices.Count;
            var corners = mesh.CellVertices(cell);
            vertices.Add(point);
            int[] first = Triangle(corners[side], added, corners[(side + 2) % 3]);
            for (int i = 0; i < 3; i++)
                cells[3 * cell + i] = first[i];
            cells.AddRange(Triangle(added, corners[(side + 1) % 3], corners[(side + 2) % 3]));
            regions.Add(regions[cell]);
            if (!tags.Remove(edge, out var tag))
                continue;
            halves.Add(tag with { To = added, Arc = tag.Arc is null ? null : tag.Arc with { To = parameter } });
            halves.Add(tag with { From = added, Arc = tag.Arc is null ? null : tag.Arc with { From = parameter } });
        }

        return new Mesh([.. vertices], ReferenceCell.Triangle, [.. cells], tags.Values.Concat(halves), [.. regions]);
    }

    private static List<int> Cells(Mesh mesh) => [.. Enumerable.Range(0, mesh.CellCount).SelectMany(i => mesh.CellVertices(i).ToArray())];

    private static List<IReadOnlyList<Group>> Regions(Mesh mesh) => [.. Enumerable.Range(0, mesh.CellCount).Select(mesh.Regions)];

    /// <summary>An end on an edge, at a share of the way from the edge's first vertex.</summary>
    private sealed record EdgeCut(int Edge, double Share, SelectionEnd End);
}
