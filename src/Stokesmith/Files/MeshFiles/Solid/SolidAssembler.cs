using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;

namespace Stokesmith.Files.MeshFiles.Solid;

/// <summary>Assembles tetrahedra, whose curved shapes are polynomials through the file's nodes.</summary>
internal sealed class SolidAssembler : MeshAssembler
{
    private readonly SolidSplitter splitter;
    private readonly CellLattice lattice;

    // If any cell is curved: for each tetrahedron, which four corners of its cell it joins.
    private readonly List<byte> cornersInCell = [];
    private bool isCurved;

    public SolidAssembler(RawMesh raw)
        : base(raw)
    {
        splitter = new SolidSplitter(raw);
        lattice = new CellLattice(raw);
    }

    protected override void Prepare()
    {
        splitter.FindWideCorners();
        isCurved = Raw.Cells.Exists(cell => cell.Shape.Order > 1 && lattice.IsCurved(cell));
    }

    protected override void Split(int cell)
    {
        var element = Raw.Cells[cell];
        Span<int> tetrahedra = stackalloc int[4 * SolidSplitter.MostTetrahedra], nodes = stackalloc int[4];
        int count = splitter.Split(element, tetrahedra);
        int centre = tetrahedra[0] == SolidSplitter.Centre ? Raw.Nodes.AddInner(Raw.Center(element)) : -1;
        for (int i = 0; i < count; i++)
        {
            var corners = tetrahedra.Slice(4 * i, 4);
            for (int k = 0; k < 4; k++)
                nodes[k] = corners[k] == SolidSplitter.Centre ? centre : Raw.Corners(element)[corners[k]];
            AddSimplex(cell, nodes);
            for (int k = 0; k < 4 && isCurved; k++)
                cornersInCell.Add((byte)corners[k]);
        }
    }

    protected override (Mesh Mesh, int Order, int BoundaryFacets, string? Slit) Build(
        Point[] vertices, int[] cellVertices, IReadOnlyList<Group>[] regions)
    {
        var mesh = new Mesh(vertices, ReferenceCell.Tetrahedron, cellVertices, [], regions);
        var checks = new SolidChecks(Raw, CellOfSimplex, NodeOfVertex);
        checks.CheckFacets(mesh);
        int faces = mesh.BoundaryFacets.Count - CountHalvesOfQuadrilaterals(mesh) / 2;
        var (separated, originals) = SolidPinches.Separate(mesh);
        var tags = new List<FaceTag>();
        var groupsOfFaces = GroupsOfFacets(mesh);
        foreach (var (face, groups) in groupsOfFaces)
        {
            int cell = mesh.FacetCells(face).First;
            int[] corners = mesh.Reference.Facet(mesh.SideOf(cell, face));
            var own = (separated ?? cellVertices).AsSpan(4 * cell, 4);
            tags.Add(new(own[corners[0]], own[corners[1]], own[corners[2]], groups));
        }

        WarnOfPinches([.. originals.Distinct()]);
        NodeOfVertex.AddRange(originals.ConvertAll(vertex => NodeOfVertex[vertex]));
        var straight = mesh;
        Mesh Create(Func<int, bool>? isTrueFace) => SolidMesh.Create(
            [.. vertices, .. originals.ConvertAll(vertex => vertices[vertex])], separated ?? cellVertices, tags, regions,
            isCurved ? CurvedNodes(straight, isTrueFace) : null, (cell, _) => checks.Folded(cell));
        try
        {
            mesh = separated is null && !isCurved ? straight.WithTags(tags) : Create(face => groupsOfFaces.ContainsKey(face)
                || straight.FacetCells(face) is var (first, second) && (second < 0 || regions[first] != regions[second]));
        }
        catch (InputException) when (CellOfSimplex.Count > Raw.Cells.Count)
        {
            // In a thin layer on a warped wall it is the other way round: all cells must twist as the wall does.
            mesh = Create(null);
        }

        checks.CheckShapes(mesh);
        return (mesh, mesh.HasCurves ? Raw.Cells.Max(cell => cell.Shape.Order) : 1, faces, checks.CheckOverlaps(mesh));
    }

    protected override (int First, int Second) FacetsUnder(Mesh mesh, ReadOnlySpan<int> corners)
    {
        if (corners.Length == 3)
            return base.FacetsUnder(mesh, corners);
        for (int start = 0; start < 4; start++)
        {
            int a = corners[start], b = corners[(start + 1) % 4], c = corners[(start + 2) % 4], d = corners[(start + 3) % 4];
            int first = FindFacet(mesh, a, b, c), second = FindFacet(mesh, c, d, a);
            if (first >= 0 && (second >= 0 || d == a))
                return (first, second);
        }

        return (-1, -1);
    }

    // The cells are untwisted but for their true faces, which bound the fluid or a region. Without that test none is untwisted.
    private CellNodes CurvedNodes(Mesh mesh, Func<int, bool>? isTrueFace)
    {
        var nodes = new Point[]?[mesh.CellCount];
        Span<int> corners = stackalloc int[4];
        Span<Point> vertices = stackalloc Point[4];
        for (int simplex = 0; simplex < nodes.Length; simplex++)
        {
            if (simplex == 0 || CellOfSimplex[simplex] != CellOfSimplex[simplex - 1])
                Load(mesh, Raw.Cells[CellOfSimplex[simplex]], isTrueFace);
            for (int k = 0; k < 4; k++)
            {
                corners[k] = cornersInCell[4 * simplex + k];
                vertices[k] = mesh.Corner(simplex, k);
            }

            nodes[simplex] = lattice.NodesOf(corners, vertices);
        }

        return new CellNodes(nodes);
    }

    private void Load(Mesh mesh, RawElement cell, Func<int, bool>? isTrueFace)
    {
        lattice.Load(cell);
        if (isTrueFace is null || cell.Shape.Kind == ElementKind.Tetrahedron)
            return;
        lattice.Untwist(cell.Shape.Kind.Faces.Where(face => face.Length == 4
            && FacetsUnder(mesh, Array.ConvertAll(face, corner => Raw.Corners(cell)[corner])).First is >= 0 and var facet
            && isTrueFace(facet)));
    }

    // Where a warped quadrilateral meets two triangles with the other diagonal, a thin void would pass for a body in the fluid.
    private int CountHalvesOfQuadrilaterals(Mesh mesh)
    {
        int halves = 0;
        foreach (int facet in mesh.BoundaryFacets)
        {
            var cell = Raw.Cells[CellOfSimplex[mesh.FacetCells(facet).First]];
            var corners = Raw.Corners(cell);
            foreach (int[] face in cell.Shape.Kind.Faces)
            {
                for (int start = 0; start < 4 && face.Length == 4; start++)
                {
                    int a = corners[face[start]], b = corners[face[(start + 1) % 4]];
                    int c = corners[face[(start + 2) % 4]], d = corners[face[(start + 3) % 4]];
                    if (d == a || d == c || FindFacet(mesh, a, b, c) != facet)
                        continue;
                    if (FindFacet(mesh, a, b, d) >= 0)
                        throw Raw.Fault(cell, $"has a quadrilateral face at {Raw.Nodes.Describe(b)} that meets two triangles; "
                            + "cells must meet in whole faces, so put a pyramid between them");
                    halves++;
                }
            }
        }

        return halves;
    }
}
