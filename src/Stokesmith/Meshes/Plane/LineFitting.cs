using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Meshes.Plane;

/// <summary>
/// Lays edges of a first mesh of triangles on straight lines: a vertex near a line moves onto it, and the other edges that cross it are
/// split. The domain, its groups and its curves stay as they are. Where either would spoil a cell, the line is left to cross it.
/// </summary>
/// <param name="rounding">A vertex this near to a line lies on it.</param>
internal sealed class LineFitting(double rounding)
{
    // A vertex moves by at most the first fraction of an edge, and an edge is split no nearer to its end than the second.
    private const double FurthestMove = 0.35, NearestSplit = 0.1;

    // A line beside a boundary or an earlier line bounds a thin layer. There a split may come this near, which makes needles: they
    // follow the layer at any thickness, where round cells would need as many as it is longer than thick.
    private const double NearestInLayer = 1e-4;

    // The sine of the largest angle between the two sides of a layer.
    private const double Parallel = 0.1;

    // A move leaves each cell at least this fraction of its area.
    private const double LeastArea = 0.3;

    private readonly List<StraightCut> fitted = [];

    public bool Has(StraightCut line) => fitted.Exists(other =>
        Math.Abs(other.Normal.Cross(line.Normal)) <= 1e-12 && Math.Abs(other.Distance(line.Through)) <= rounding);

    public int Count => fitted.Count;

    /// <param name="wanted">The cells in which the line matters.</param>
    public Mesh Fit(Mesh mesh, StraightCut line, IEnumerable<int> wanted)
    {
        List<Point> vertices = [.. mesh.Vertices];
        double? Crossing(int from, int to)
        {
            double here = line.Distance(vertices[from]), there = line.Distance(vertices[to]);
            return Math.Min(here, there) < -rounding && Math.Max(here, there) > rounding ? here / (here - there) : null;
        }

        Point At(int from, int to, double fraction) => vertices[from] + fraction * (vertices[to] - vertices[from]);
        var edges = wanted.SelectMany(cell => mesh.CellEdges(cell).ToArray()).Distinct().Select(mesh.EdgeVertices).ToList();
        var cellsAt = Enumerable.Range(0, 3 * mesh.CellCount).ToLookup(i => mesh.CellVertices(i / 3)[i % 3], i => i / 3);
        IEnumerable<(int From, int To)> moves = edges.Concat(edges.Select(edge => (edge.High, edge.Low)));
        foreach (var (from, to) in moves.OrderBy(move => Crossing(move.From, move.To)))
        {
            if (Crossing(from, to) is not (<= FurthestMove and var fraction) || !MayMove(mesh, vertices, cellsAt[from], from, to, fraction))
                continue;

            // A vertex on a periodic boundary slides only together with its image, which must not leave a line for that.
            if (mesh.FindEdge(from, to) is var edge && mesh.Partner(edge) >= 0)
            {
                int image = mesh.Periodicity!.Image(edge, from), towards = mesh.Periodicity.Image(edge, to);
                bool isOnLine = Math.Abs(line.Distance(vertices[image])) <= rounding;
                if (isOnLine || !MayMove(mesh, vertices, cellsAt[image], image, towards, fraction))
                    continue;
                vertices[image] = At(image, towards, fraction);
            }

            vertices[from] = At(from, to, fraction);
        }

        bool RunsAlong(int edge) => IsHeld(mesh, edge) && mesh.EdgeVertices(edge) is var (low, high)
            && Math.Abs(line.Normal.Dot(vertices[high] - vertices[low])) <= Parallel * mesh.EdgeLength(edge);
        bool BoundsLayer(int vertex) => cellsAt[vertex].SelectMany(cell => mesh.CellEdges(cell).ToArray())
            .Any(edge => mesh.EdgeVertices(edge) is var (low, high) && (low == vertex || high == vertex) && RunsAlong(edge));
        bool MaySplit(int end, double fraction) => fraction >= NearestSplit || (fraction >= NearestInLayer && BoundsLayer(end));

        var splits = new Dictionary<int, int>();
        foreach (var (from, to) in edges)
        {
            int edge = mesh.FindEdge(from, to);
            int first = mesh.FacetCells(edge).First, second = mesh.Across(first, edge).Cell;
            if (!splits.ContainsKey(edge) && Crossing(from, to) is { } fraction && MaySplit(from, fraction) && MaySplit(to, 1 - fraction)
                && !mesh.IsCurved(first) && (second < 0 || !mesh.IsCurved(second)))
            {
                splits[edge] = vertices.Count;
                vertices.Add(At(from, to, fraction));
                if (mesh.Partner(edge) is >= 0 and var partner)
                {
                    splits[partner] = vertices.Count;
                    vertices.Add(At(mesh.Periodicity!.Image(edge, from), mesh.Periodicity.Image(edge, to), fraction));
                }
            }
        }

        fitted.Add(line);
        return Rebuild(mesh, [.. vertices], splits);
    }

    private static Mesh Rebuild(Mesh mesh, Point[] vertices, Dictionary<int, int> splits)
    {
        List<int> corners = [];
        List<IReadOnlyList<Group>> regions = [];
        double Length(int from, int to) => (vertices[to] - vertices[from]).Length;
        int SplitOf(int from, int to) =>
            Math.Max(from, to) < mesh.VertexCount && splits.TryGetValue(mesh.FindEdge(from, to), out int vertex) ? vertex : -1;

        // Of two split sides the longer goes first, which avoids the widest angles. A cell's longest side is its refinement edge.
        void Add(int cell, int[] triangle)
        {
            int side = Enumerable.Range(0, 3).MaxBy(i =>
                (SplitOf(triangle[i], triangle[(i + 1) % 3]) >= 0, Length(triangle[i], triangle[(i + 1) % 3])));
            int a = triangle[side], b = triangle[(side + 1) % 3], c = triangle[(side + 2) % 3];
            if (SplitOf(a, b) is >= 0 and var middle)
            {
                Add(cell, [a, middle, c]);
                Add(cell, [middle, b, c]);
                return;
            }

            bool isKept = triangle.All(vertex => vertex < mesh.VertexCount && vertices[vertex] == mesh.Vertices[vertex]);
            corners.AddRange(isKept ? triangle : [a, b, c]);
            regions.Add(mesh.Regions(cell));
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
            Add(cell, mesh.CellVertices(cell).ToArray());
        var tags = mesh.EdgeTags().SelectMany(tag =>
            SplitOf(tag.From, tag.To) is >= 0 and var middle ? [tag with { To = middle }, tag with { From = middle }] : new[] { tag });
        return new Mesh(vertices, ReferenceCell.Triangle, [.. corners], tags, [.. regions]);
    }

    // A vertex on a boundary, an interface or an earlier line may only slide along it, and only where that is straight and of one kind.
    private bool MayMove(Mesh mesh, List<Point> vertices, IEnumerable<int> cells, int vertex, int towards, double fraction)
    {
        Point origin = vertices[vertex], step = fraction * (vertices[towards] - origin);
        var groups = mesh.FacetGroups(mesh.FindEdge(vertex, towards));
        int held = 0;
        foreach (int cell in cells)
        {
            int corner = mesh.CellVertices(cell).IndexOf(vertex);
            int next = mesh.CellVertices(cell)[(corner + 1) % 3], last = mesh.CellVertices(cell)[(corner + 2) % 3];
            double area = 0.5 * (vertices[next] - origin - step).Cross(vertices[last] - origin - step);
            if (mesh.IsCurved(cell) || area < LeastArea * mesh.Measure(cell))
                return false;
            foreach (int other in (ReadOnlySpan<int>)[next, last])
            {
                int edge = mesh.FindEdge(vertex, other);
                if (!IsHeld(mesh, edge))
                    continue;
                var along = vertices[other] - origin;
                if (Math.Abs(along.Cross(step)) > rounding * along.Length || !mesh.FacetGroups(edge).SequenceEqual(groups))
                    return false;

                // The edges must go on in both directions, which they do not at the tip of a slit or the end of a named line.
                held += mesh.IsBoundary(edge) || mesh.TagOfEdge(edge) is not null ? Math.Sign(along.Dot(step)) : 0;
            }
        }

        return held == 0;
    }

    private bool IsHeld(Mesh mesh, int edge)
    {
        var (first, second) = mesh.FacetCells(edge);
        var (low, high) = mesh.EdgeVertices(edge);
        bool IsOn(StraightCut line, int vertex) => Math.Abs(line.Distance(mesh.Vertices[vertex])) <= rounding;
        return second < 0 || mesh.TagOfEdge(edge) is not null || !mesh.Regions(first).SequenceEqual(mesh.Regions(second))
            || fitted.Exists(line => IsOn(line, low) && IsOn(line, high));
    }
}
