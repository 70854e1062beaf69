using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Files.MeshFiles.Plane;

/// <summary>
/// Finds what keeps anticlockwise triangles from being a conforming mesh, and names it in the file's terms. If neighbours lie on opposite
/// sides of every edge, all else shows on the boundary: hanging nodes and slits as boundary edges that touch, overlaps as ones that cross,
/// or as a boundary loop that lies on other cells.
/// </summary>
internal sealed class MeshChecks(RawMesh raw, List<int> cellOfTriangle, List<int> nodeOfVertex)
{
    /// <summary>The end of a warning that stands for <paramref name="count"/> cases.</summary>
    public static string Likewise(int count) => count > 1 ? $" (and {count - 1} more likewise)" : "";

    public void CheckEdges(Mesh mesh)
    {
        for (int slot = 0; slot < 3 * mesh.CellCount; slot++)
        {
            int triangle = slot / 3, edge = mesh.CellEdges(triangle)[slot % 3];
            var (first, second) = mesh.FacetCells(edge);
            if (triangle != first && triangle != second)
                throw Fault(triangle,
                    $"shares {Edge(mesh, edge)} with both {Cell(first)} and {Cell(second)}; an edge cannot be shared by three cells");
        }

        for (int edge = 0; edge < mesh.EdgeCount; edge++)
        {
            var (first, second) = mesh.FacetCells(edge);
            if (second >= 0 && mesh.CellVertices(first)[mesh.SideOf(first, edge)] == mesh.CellVertices(second)[mesh.SideOf(second, edge)])
                throw Fault(first, $"overlaps {Cell(second)}: the mesh is tangled, as both lie on the same side of {Edge(mesh, edge)}");
        }
    }

    public void CheckGeometry(Mesh mesh)
    {
        if (mesh.HasCurves && mesh.FindInvertedCell() is { } inverted)
            throw Fault(
                inverted, "is tangled: a curved side folds it over; refine the mesh there, or let Gmsh untangle it with -optimize_ho");
        CheckBoundary(mesh);
        CheckLoops(mesh);
    }

    private static bool Covers(Mesh mesh, int triangle, Point point) =>
        mesh.Jacobian(triangle).Inverse * (point - mesh.Corner(triangle, 0)) is { X: >= -1e-9, Y: >= -1e-9 } inside
            && inside.X + inside.Y <= 1 + 1e-9;

    private void CheckBoundary(Mesh mesh)
    {
        var sides = new RimEdge[mesh.BoundaryFacets.Count];
        var boxes = new Box[mesh.BoundaryFacets.Count];
        for (int i = 0; i < sides.Length; i++)
            boxes[i] = (sides[i] = new RimEdge(mesh, mesh.BoundaryFacets[i])).Box;
        var tree = new BoxTree(boxes);
        var doubled = new HashSet<int>();
        var original = (Vertex: -1, Twin: -1, Triangle: -1);
        InputException? crossing = null;
        foreach (var side in sides)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            foreach (int index in tree.Meeting(side.Box))
            {
                // Every boundary vertex is the start of some side, so it is enough to test the starts.
                var other = sides[index];
                if (other.From != side.From && other.From != side.To && side.HasInside(other.Start))
                    throw Fault(side.Triangle,
                        $"has a hanging node: {Node(other.From)} lies inside {Edge(mesh, side.Edge)}; cells must meet in whole edges");
                if (side.From < other.From && side.StartsWith(other) && mesh.FindEdge(side.From, other.From) < 0
                    && doubled.Add(other.From) && doubled.Count == 1)
                    original = (side.From, other.From, side.Triangle);
                if (crossing is null && side.Separates(other) && other.Separates(side))
                    crossing =
                        Fault(side.Triangle, $"overlaps {Cell(other.Triangle)}: the mesh is tangled, as its boundary crosses itself");
            }
        }

        if (crossing is not null)
            throw crossing;
        if (doubled.Count == 0)
            return;
        raw.Warnings.Add(
            $"{raw.Source.Place(Source(original.Triangle).Offset)}: "
            + $"{Node(original.Vertex)} and {Node(original.Twin)} are coincident{Likewise(doubled.Count)}; "
            + "the cells there are not joined, so the slit between them is a boundary. If that is not intended, "
            + "merge the nodes (in Gmsh: Coherence Mesh)");
    }

    private void CheckLoops(Mesh mesh)
    {
        var loops = mesh.BoundaryLoops();
        if (loops.Count < 2)
            return;
        var triangles = new int[loops.Count];
        var probes = new Point[loops.Count];
        var boxes = new Box[loops.Count];
        for (int i = 0; i < loops.Count; i++)
        {
            triangles[i] = mesh.FacetCells(loops[i][0]).First;
            boxes[i] = Box.Around(probes[i] = mesh.Position(triangles[i], new Point(1, 1) / 3));
        }

        var tree = new BoxTree(boxes);
        for (int triangle = 0; triangle < mesh.CellCount; triangle++)
        {
            foreach (int i in tree.Meeting(Box.Around(mesh.Corner(triangle, 0), mesh.Corner(triangle, 1), mesh.Corner(triangle, 2))))
            {
                if (triangles[i] != triangle && !mesh.IsCurved(triangle) && Covers(mesh, triangle, probes[i]))
                    throw Fault(triangles[i], $"overlaps {Cell(triangle)}: this area is meshed twice; cut one surface out of the other");
            }
        }
    }

    private RawElement Source(int triangle) => raw.Cells[cellOfTriangle[triangle]];

    private string Cell(int triangle) => raw.Describe(Source(triangle));

    private string Node(int vertex) => raw.Nodes.Describe(nodeOfVertex[vertex]);

    private string Edge(Mesh mesh, int edge) =>
        $"the edge from {Node(mesh.EdgeVertices(edge).Low)} to {Node(mesh.EdgeVertices(edge).High)}";

    private InputException Fault(int triangle, string predicate) => raw.Fault(Source(triangle), predicate);
}
