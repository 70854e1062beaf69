using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;
using Stokesmith.Meshes.Solid.Refining;

namespace Stokesmith.Flows.Solid.Selections;

/// <summary>
/// Lays edges of a solid first mesh into planes: a vertex near a plane slides onto it, and the other edges that cross it are split.
/// The domain, its groups and its curved faces stay as they are.
/// </summary>
/// <param name="held">The vertices of the faces in these groups do not slide.</param>
internal sealed class FlatFitting(IReadOnlyCollection<string> held)
{
    /// <summary>No cell is made thinner than this fraction of an edge.</summary>
    public const double Thinnest = 1e-3;

    // A vertex slides by at most the first fraction of an edge, and leaves each cell at least the second fraction of its volume.
    private const double FurthestMove = 0.35, LeastVolume = 0.3;

    // Directions and planes are the same if they differ by less than this angle, or this fraction of an edge.
    private const double Rounding = 1e-9;

    private readonly List<FlatSurface> fitted = [];

    /// <summary>How often a mesh has been fitted to this plane.</summary>
    public int Count(FlatSurface plane, double size) => fitted.Count(other =>
        Point.VectorProduct(other.Normal, plane.Normal).Length <= Rounding
        && Math.Abs(other.Offset(plane.Through).Distance) <= Rounding * size);

    /// <param name="edges">Those that may be changed.</param>
    /// <returns>The same mesh if none of them crosses the plane.</returns>
    public Mesh Fit(Mesh mesh, FlatSurface plane, IEnumerable<int> edges)
    {
        int[] crossing = [.. edges.Distinct().Where(edge => Crossing(mesh.Vertices, plane, mesh.EdgeVertices(edge)) is not null)];
        if (crossing.Length > 0)
        {
            var slid = Slide(mesh, plane, crossing);
            int[] left =
                Array.FindAll(crossing, edge => Crossing(slid.Vertices, plane, slid.EdgeVertices(edge)) is > Thinnest and < 1 - Thinnest);
            mesh = left.Length == 0 ? slid : EdgeSplitting.Split(slid, left, [], (cell, edge) => Cut(slid, plane, cell, edge));
        }

        fitted.Add(plane);
        return mesh;
    }

    private static double? Crossing(ReadOnlySpan<Point> vertices, FlatSurface plane, (int From, int To) edge)
    {
        double here = plane.Offset(vertices[edge.From]).Distance, there = plane.Offset(vertices[edge.To]).Distance;
        double rounding = 1e-15 * (vertices[edge.From].Length + vertices[edge.To].Length);
        return Math.Min(here, there) < -rounding && Math.Max(here, there) > rounding ? here / (here - there) : null;
    }

    // The fraction of a cell's edge at which the exact edge meets the plane.
    private static double Cut(Mesh mesh, FlatSurface plane, int cell, int edge) =>
        Scalars.Root(s => plane.Offset(mesh.Position(cell, mesh.Reference.OnEdge(edge, s))).Distance, 0, 1, 0);

    private Mesh Slide(Mesh mesh, FlatSurface plane, int[] edges)
    {
        Point[] vertices = [.. mesh.Vertices];
        (int From, int To)[] moves = [.. edges.Select(mesh.EdgeVertices).SelectMany(ends => new[] { ends, (ends.High, ends.Low) })];
        var cellsAt = moves.Select(move => move.From).Distinct().ToDictionary(vertex => vertex, _ => new List<int>());
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                cellsAt.GetValueOrDefault(vertex)?.Add(cell);
        }

        foreach (var move in moves.OrderBy(move => Crossing(vertices, plane, move)))
        {
            if (Crossing(vertices, plane, move) is not (<= FurthestMove and var fraction))
                continue;
            var edge = vertices[move.To] - vertices[move.From];
            var cells = cellsAt[move.From];
            if (KeepsCells(mesh, vertices, cells, move.From, fraction * edge) && KeepsFaces(mesh, cells, move.From, edge))
                vertices[move.From] += fraction * edge;
        }

        return vertices.AsSpan().SequenceEqual(mesh.Vertices) ? mesh : mesh.WithMovedVertices(vertices);
    }

    private static bool KeepsCells(Mesh mesh, Point[] vertices, List<int> cells, int vertex, Point step) => cells.TrueForAll(cell =>
    {
        var corners = Array.ConvertAll(mesh.CellVertices(cell).ToArray(), each => each == vertex ? vertices[each] + step : vertices[each]);

        // A curved cell is thinner than the straight one somewhere, and must keep its share there too.
        double bend = mesh.IsCurved(cell) ? Math.Max(0, 1 - CellMap.Stretch(mesh, cell).Least) : 0;
        return mesh.Reference.Jacobian(corners).Determinant >= (LeastVolume + 2 * bend) * mesh.Jacobian(cell).Determinant;
    });

    // A vertex must stay in each boundary, interface and earlier plane that it lies in, and on each line at which their groups change.
    private bool KeepsFaces(Mesh mesh, List<int> cells, int vertex, Point edge)
    {
        var origin = mesh.Vertices[vertex];
        bool IsAcross(Point normal) => Math.Abs(normal.Dot(edge)) > Rounding * edge.Length;
        bool Parts(int face) => mesh.FacetCells(face) is var (first, second)
            && (second < 0 || mesh.Tag(face) is not null || !mesh.Regions(first).SequenceEqual(mesh.Regions(second)));
        var nearby = cells.SelectMany(cell => mesh.CellFacets(cell).ToArray()).Distinct();
        int[] faces = [.. nearby.Where(face => mesh.FacetVertices(face).Contains(vertex) && Parts(face))];
        if (fitted.Exists(plane => Math.Abs(plane.Offset(origin).Distance) <= Rounding * edge.Length && IsAcross(plane.Normal))
            || faces.Any(face => IsAcross(mesh.FaceNormal(face)) || mesh.Tag(face) is { IsCurved: true })
            || faces.Any(face => mesh.FacetGroups(face).Any(group => held.Any(group.Matches))))
        {
            return false;
        }

        return faces.SelectMany(face => mesh.FacetVertices(face).ToArray(), (face, end) => (Face: face, End: end))
            .Where(at => at.End != vertex).GroupBy(at => at.End, at => at.Face)
            .Where(around => around.Count() != 2 || !mesh.FacetGroups(around.First()).SequenceEqual(mesh.FacetGroups(around.Last())))
            .Select(around => mesh.Vertices[around.Key] - origin)
            .All(line => Point.VectorProduct(line, edge).Length <= Rounding * line.Length * edge.Length);
    }
}
