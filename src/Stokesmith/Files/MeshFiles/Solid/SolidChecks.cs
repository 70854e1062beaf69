using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Files.MeshFiles.Solid;

/// <summary>The checks of a boundary that consists of triangles.</summary>
internal sealed class SolidChecks(RawMesh raw, List<int> cellOfSimplex, List<int> nodeOfVertex)
    : MeshChecks(raw, cellOfSimplex, nodeOfVertex)
{
    /// <summary>Refuses neighbours that give different curved shapes to the face between them.</summary>
    public void CheckShapes(Mesh mesh)
    {
        for (int face = 0; face < mesh.FacetCount && mesh.HasCurves; face++)
        {
            var (first, second) = mesh.FacetCells(face);
            if (second >= 0 && (mesh.IsCurved(first) || mesh.IsCurved(second))
                && (Middle(mesh, first, face) - Middle(mesh, second, face)).Length > TouchOfLength * mesh.FacetSize(face))
                throw Fault(first, $"and {Cell(second)} give different shapes to {Facet(mesh, face)}; mesh all cells with one order");
        }
    }

    protected override void CheckBoundary(Mesh mesh)
    {
        var faces = new RimFace[mesh.BoundaryFacets.Count];
        var boxes = new Box[faces.Length];
        for (int i = 0; i < faces.Length; i++)
            boxes[i] = (faces[i] = new RimFace(mesh, mesh.BoundaryFacets[i])).Box;
        var tree = new BoxTree(boxes);
        var lastTried = new RimFace?[mesh.VertexCount];
        InputException? overlap = null;
        foreach (var face in faces)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            foreach (int index in tree.Meeting(face.Box))
            {
                var other = faces[index];
                double tolerance = Math.Min(face.Tolerance, other.Tolerance);
                foreach (int vertex in other.Vertices)
                {
                    if (lastTried[vertex] != face)
                        CheckVertex(mesh, face, vertex, tolerance);
                    lastTried[vertex] = face;
                }

                if (other.Cell != face.Cell && face.IsStraight && other.IsStraight)
                    overlap ??= Overlap(mesh, face, other, tolerance);
            }
        }

        if (overlap is not null)
            throw overlap;
    }

    protected override int[] Seeds(Mesh mesh)
    {
        var parts = new Connectivity(mesh);
        var seeds = new int[parts.PartCount];
        for (int cell = 0; cell < mesh.CellCount; cell++)
            seeds[parts.PartOfCell(cell)] = cell;
        return seeds;
    }

    private static Point Middle(Mesh mesh, int cell, int face)
    {
        Point sum = default;
        foreach (int corner in mesh.Reference.Facet(mesh.SideOf(cell, face)))
            sum += mesh.Reference.Vertices[corner];
        return mesh.Position(cell, sum / 3);
    }

    private void CheckVertex(Mesh mesh, RimFace face, int vertex, double tolerance)
    {
        // The copies of a pinched vertex have one node.
        foreach (int own in mesh.CellVertices(face.Cell))
        {
            if (NodeOf(own) == NodeOf(vertex))
                return;
        }

        var point = mesh.Vertices[vertex];
        if (face.VertexAt(point, 2 * tolerance) is >= 0 and var twin)
        {
            if (mesh.FindEdge(twin, vertex) < 0)
                NoteDoubled(Math.Min(twin, vertex), Math.Max(twin, vertex), face.Cell);
        }
        else if (face.Holds(point, tolerance) && !IsAtCornerOf(mesh, face.Cell, point, 2 * tolerance))
            throw Hanging(mesh, face.Face, vertex);
    }

    // A curved face holds all of its cell, whose fourth corner may lie on a slit.
    private static bool IsAtCornerOf(Mesh mesh, int cell, Point point, double tolerance) =>
        Enumerable.Range(0, 4).Any(corner => (mesh.Corner(cell, corner) - point).Length <= tolerance);

    private InputException? Overlap(Mesh mesh, RimFace face, RimFace other, double tolerance)
    {
        if (face.IsPiercedBy(other))
            return Crossing(face.Cell, other.Cell);
        if (!face.Holds(other.Centre, tolerance))
            return null;
        if (face.Normal.Dot(other.Normal) > 0)
            return MeshedTwice(face.Cell, other.Cell);
        foreach (int vertex in other.Vertices)
        {
            if (face.VertexAt(mesh.Vertices[vertex], 2 * tolerance) < 0)
                return Fault(face.Cell, $"touches {Cell(other.Cell)} in only a part of {Facet(mesh, face.Face)}; "
                    + $"cells must meet in whole faces. {Join}");
        }

        return null;
    }
}
