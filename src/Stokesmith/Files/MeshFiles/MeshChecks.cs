using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Files.MeshFiles;

/// <summary>
/// Finds what keeps simplices of positive orientation from being a conforming mesh, and names it in the file's terms. If neighbours lie on
/// opposite sides of every facet, all else shows on the boundary: hanging nodes and slits as facets that touch, overlaps as ones that
/// cross, or as a piece of the boundary that lies on other cells.
/// </summary>
internal abstract class MeshChecks(RawMesh raw, List<int> cellOfSimplex, List<int> nodeOfVertex)
{
    /// <summary>
    /// A file may hold only six digits, so a point touches a facet within a share of its length. That distance is limited to a share of
    /// the cell's height, so that the far wall of a thin layer does not count as touching.
    /// </summary>
    public const double TouchOfLength = 1e-4, TouchOfHeight = 1e-2;

    private readonly HashSet<int> doubled = [];
    private (int Vertex, int Twin, int Simplex) firstDoubled;

    /// <summary>The remedy where two parts of a mesh touch or overlap without sharing their facets.</summary>
    protected string Join =>
        $"If two {Parts} coincide here without being joined, join them before meshing (in Gmsh: BooleanFragments, or Coherence)";

    private string Parts => raw.Dimension == 3 ? "volumes' surfaces" : "surfaces' sides";

    public void CheckFacets(Mesh mesh)
    {
        for (int simplex = 0; simplex < mesh.CellCount; simplex++)
        {
            foreach (int facet in mesh.CellFacets(simplex))
            {
                var (first, second) = mesh.FacetCells(facet);
                if (simplex != first && simplex != second)
                    throw Fault(simplex, $"shares {Facet(mesh, facet)} with both {Cell(first)} and {Cell(second)}; "
                        + $"{(mesh.Dimension == 3 ? "a face" : "an edge")} cannot be shared by three cells, so remove one or mesh again");
            }
        }

        for (int facet = 0; facet < mesh.FacetCount; facet++)
        {
            if (!IsFolded(mesh, facet))
                continue;

            // A cell that is turned inside out lies on the wrong side of all its neighbours, and each of these only of that one.
            var (first, second) = mesh.FacetCells(facet);
            if (Folds(mesh, second) > Folds(mesh, first))
                (first, second) = (second, first);
            throw Fault(first, $"is inverted and overlaps {Cell(second)}: the mesh is tangled, as both lie on the same side of "
                + $"{Facet(mesh, facet)}; move the nodes back, or mesh again");
        }
    }

    public InputException Folded(int simplex) => Fault(simplex,
        $"is tangled: a curved side folds {(Source(simplex).Shape.Corners > 4 ? "one of its tetrahedra" : "it")} over, "
        + "so that a part of it is inverted; refine the mesh there, or let Gmsh untangle it with -optimize_ho");

    /// <summary>Gives the warning of a slit, if there is one.</summary>
    public string? CheckOverlaps(Mesh mesh)
    {
        CheckBoundary(mesh);
        CheckUncovered(mesh, Seeds(mesh));
        if (doubled.Count == 0)
            return null;
        string slit = $"{raw.Source.Place(Source(firstDoubled.Simplex).Offset)}: "
            + $"{Node(firstDoubled.Vertex)} and {Node(firstDoubled.Twin)} are coincident{RawMesh.Likewise(doubled.Count)}; "
            + "the cells there are not joined, so the slit between them is a boundary. If that is not intended, "
            + "merge the nodes (in Gmsh: Coherence Mesh)";
        raw.Warnings.Add(slit);
        return slit;
    }

    /// <summary>Refuses boundary facets that cross or touch, and calls <see cref="NoteDoubled"/>.</summary>
    protected abstract void CheckBoundary(Mesh mesh);

    /// <summary>A cell of each piece that might lie wholly on others.</summary>
    protected abstract int[] Seeds(Mesh mesh);

    protected void NoteDoubled(int vertex, int twin, int simplex)
    {
        if (doubled.Add(twin) && doubled.Count == 1)
            firstDoubled = (vertex, twin, simplex);
    }

    protected InputException Hanging(Mesh mesh, int facet, int vertex) => Fault(mesh.FacetCells(facet).First,
        $"has a hanging node: {Node(vertex)} lies inside {Facet(mesh, facet)}; cells must meet in whole {raw.FacetWord}s. {Join}");

    protected InputException Crossing(int simplex, int other) =>
        Fault(simplex, $"overlaps {Cell(other)}: the mesh is tangled, as its boundary crosses itself. {Join}");

    protected InputException MeshedTwice(int simplex, int other) => Fault(simplex, raw.Dimension == 3
        ? $"overlaps {Cell(other)}: this space is meshed twice; cut one volume out of the other"
        : $"overlaps {Cell(other)}: this area is meshed twice; cut one surface out of the other");

    protected int NodeOf(int vertex) => nodeOfVertex[vertex];

    protected string Cell(int simplex) => raw.Describe(Source(simplex));

    protected string Facet(Mesh mesh, int facet) => mesh.FacetVertices(facet) switch
    {
        [var a, var b] => $"the edge from {Node(a)} to {Node(b)}",
        var corners => $"the face between {Node(corners[0])}, {Node(corners[1])} and {Node(corners[2])}",
    };

    protected InputException Fault(int simplex, string predicate) => raw.Fault(Source(simplex), predicate);

    // Seen from outside, two cells run through their common facet in opposite senses.
    private static bool IsFolded(Mesh mesh, int facet) =>
        mesh.FacetCells(facet) is (var first, >= 0 and var second) && Sense(mesh, first, facet) == Sense(mesh, second, facet);

    private static bool Sense(Mesh mesh, int simplex, int facet)
    {
        var vertices = mesh.CellVertices(simplex);
        int[] corners = mesh.Reference.Facet(mesh.SideOf(simplex, facet));
        bool isOdd = false;
        for (int i = 1; i < corners.Length; i++)
        {
            for (int j = 0; j < i; j++)
                isOdd ^= vertices[corners[j]] > vertices[corners[i]];
        }

        return isOdd;
    }

    private static int Folds(Mesh mesh, int simplex) => mesh.CellFacets(simplex).ToArray().Count(facet => IsFolded(mesh, facet));

    private static bool Covers(Mesh mesh, int simplex, Point point)
    {
        var inside = mesh.Jacobian(simplex).Inverse * (point - mesh.Corner(simplex, 0));
        return inside is { X: >= -1e-9, Y: >= -1e-9, Z: >= -1e-9 } && inside.X + inside.Y + inside.Z <= 1 + 1e-9;
    }

    private void CheckUncovered(Mesh mesh, int[] seeds)
    {
        if (seeds.Length < 2)
            return;
        var probes = new Point[seeds.Length];
        var boxes = new Box[seeds.Length];
        for (int i = 0; i < seeds.Length; i++)
            boxes[i] = Box.Around(probes[i] = mesh.Position(seeds[i], mesh.Reference.Centroid));
        var tree = new BoxTree(boxes);
        for (int simplex = 0; simplex < mesh.CellCount; simplex++)
        {
            foreach (int i in tree.Meeting(mesh.CornerBox(simplex)))
            {
                if (seeds[i] != simplex && !mesh.IsCurved(simplex) && Covers(mesh, simplex, probes[i]))
                    throw MeshedTwice(seeds[i], simplex);
            }
        }
    }

    private RawElement Source(int simplex) => raw.Cells[cellOfSimplex[simplex]];

    private string Node(int vertex) => raw.Nodes.Describe(nodeOfVertex[vertex]);
}
