using Stokesmith.Geometry;
using Stokesmith.Meshes.Solid.Curved;

namespace Stokesmith.Meshes.Solid;

/// <summary>Makes meshes of tetrahedra, and holds what only they have.</summary>
internal static class SolidMesh
{
    // A cell whose volume is below this share of its longest edge cubed is flat to within rounding.
    private const double Flat = 1e-14;

    /// <summary>
    /// A first mesh whose vertices and cells keep their numbers. Cells may come in either orientation. Tags on one face are merged, and
    /// a tag that is no face of a cell is left out. Every vertex must belong to a cell.
    /// </summary>
    /// <param name="tetrahedra">Four vertices for each cell. The array is taken over.</param>
    /// <param name="refuse">Makes the exception for a cell and what is wrong with it, so that a reader can add the file's line.</param>
    /// <exception cref="InputException">A cell is flat or folded, or cells overlap at a face.</exception>
    public static Mesh Create(
        Point[] vertices, int[] tetrahedra, IEnumerable<FaceTag> tags, IReadOnlyList<Group>[]? regions = null, CellNodes? nodes = null,
        Func<int, string, Exception>? refuse = null)
    {
        refuse ??= (_, cause) => new InputException(cause, "domain.mesh");
        var turned = Orient(vertices, tetrahedra, refuse);
        var mesh = new Mesh(vertices, ReferenceCell.Tetrahedron, tetrahedra, [], regions);
        CheckFaces(mesh, refuse);
        var byFace = new Dictionary<int, FaceTag>();
        foreach (var tag in tags)
        {
            if (mesh.FindFacet([tag.A, tag.B, tag.C]) is >= 0 and var face)
                byFace[face] = byFace.TryGetValue(face, out var known) ? known with { Groups = [.. known.Groups.Union(tag.Groups)] } : tag;
        }

        var map = nodes is null ? null : NodalMap.Of(mesh, nodes, turned);
        if (map is null)
            return mesh.WithTags(byFace.Values);
        foreach (int face in mesh.BoundaryFacets.Union(byFace.Keys).Where(map.Bulges).ToList())
            byFace[face] = (byFace.GetValueOrDefault(face) ?? mesh.EmptyTag(face)) with { Bulges = true };
        var curved = mesh.WithShape(map, byFace.Values);
        return curved.FindInvertedCell() is not { } folded ? curved : throw refuse(
            folded,
            $"the curved tetrahedron at {Place(mesh.CellCentre(folded))} is inverted: it folds over; "
            + "make the mesh finer there, or untangle it (in Gmsh, with -optimize_ho)");
    }

    /// <summary>A point with all three coordinates, also if its z is zero.</summary>
    public static string Place(Point point) => point.ToString(3);

    /// <summary>The tags of the root mesh, in its vertex numbers.</summary>
    public static IEnumerable<FaceTag> FaceTags(this Mesh mesh) => mesh.RootTags.Cast<FaceTag>();

    /// <summary>The tag of the root face that holds this face.</summary>
    public static FaceTag? TagOfFace(this Mesh mesh, int face) => (FaceTag?)mesh.Tag(face);

    /// <summary>A tag for this face, without groups.</summary>
    public static FaceTag EmptyTag(this Mesh mesh, int face) =>
        new(mesh.FacetVertices(face)[0], mesh.FacetVertices(face)[1], mesh.FacetVertices(face)[2], []);

    /// <summary>The unit normal of the straight face, which points out of its first cell.</summary>
    public static Point FaceNormal(this Mesh mesh, int face)
    {
        int cell = mesh.FacetCells(face).First;
        var normal = mesh.Jacobian(cell).Cofactors * mesh.Reference.Normal(mesh.SideOf(cell, face));
        return normal / normal.Length;
    }

    /// <summary>Edge 0, 1 or 2 of a face.</summary>
    public static int FaceEdge(this Mesh mesh, int face, int i) =>
        mesh.FindEdge(mesh.FacetVertices(face)[i], mesh.FacetVertices(face)[(i + 1) % 3]);

    public static int[] FaceEdges(this Mesh mesh, int face) => [mesh.FaceEdge(face, 0), mesh.FaceEdge(face, 1), mesh.FaceEdge(face, 2)];

    /// <summary>The other boundary face on an edge of this one, as it is reached through the cells.</summary>
    public static int NextBoundaryFace(this Mesh mesh, int face, int edge)
    {
        int cell = mesh.FacetCells(face).First;
        while (cell >= 0)
        {
            face = mesh.CellFacets(cell).ToArray().First(other => other != face && mesh.FaceEdges(other).Contains(edge));
            var (first, second) = mesh.FacetCells(face);
            cell = first == cell ? second : first;
        }

        return face;
    }

    /// <summary>This first mesh with its vertices moved. Curved cells keep their offsets from the straight ones.</summary>
    public static Mesh WithMovedVertices(this Mesh mesh, Point[] vertices)
    {
        if (mesh.Vertices.SequenceEqual(vertices))
            return mesh;
        var map = mesh.HasCurves ? new PieceMap(mesh.WithShape(null, [], vertices), mesh) : null;
        return mesh.WithShape(map, mesh.RootTags, vertices);
    }

    /// <summary>The same cells, groups and shape as a first mesh, below which no coarsening goes.</summary>
    public static Mesh AsSolidRoot(this Mesh mesh)
    {
        var tags = new List<FacetTag>();
        for (int face = 0; face < mesh.FacetCount; face++)
        {
            var corners = mesh.FacetVertices(face);
            if (mesh.TagOfFace(face) is { } tag)
                tags.Add(tag with { A = corners[0], B = corners[1], C = corners[2] });
        }

        var cellVertices = new int[4 * mesh.CellCount];
        for (int cell = 0; cell < mesh.CellCount; cell++)
            mesh.CellVertices(cell).CopyTo(cellVertices.AsSpan(4 * cell));
        IReadOnlyList<Group>[] regions = [.. Enumerable.Range(0, mesh.CellCount).Select(mesh.Regions)];
        var cells = new Mesh([.. mesh.Vertices], mesh.Reference, cellVertices, [], regions);
        return cells.WithShape(mesh.HasCurves ? new PieceMap(cells, mesh) : null, tags);
    }

    /// <summary>The mean of a cell's vertices.</summary>
    public static Point CellCentre(this Mesh mesh, int cell) => mesh.Corner(cell, 0) + mesh.Jacobian(cell) * mesh.Reference.Centroid;

    // Swaps corners 1 and 2 of the cells that are inside out, and tells which those were.
    private static bool[] Orient(Point[] vertices, int[] tetrahedra, Func<int, string, Exception> refuse)
    {
        var turned = new bool[tetrahedra.Length / 4];
        for (int cell = 0; cell < turned.Length; cell++)
        {
            var corners = tetrahedra.AsSpan(4 * cell, 4);
            Point origin = vertices[corners[0]], a = vertices[corners[1]] - origin;
            Point b = vertices[corners[2]] - origin, c = vertices[corners[3]] - origin;
            double volume = Point.VectorProduct(a, b).Dot(c), size = Math.Max(a.Length, Math.Max(b.Length, c.Length));
            if (!(Math.Abs(volume) > Flat * size * size * size))
                throw refuse(cell, $"the tetrahedron at {Place(origin + 0.25 * (a + b + c))} has no volume; mesh the solid again");
            turned[cell] = volume < 0;
            if (turned[cell])
                (corners[1], corners[2]) = (corners[2], corners[1]);
        }

        return turned;
    }

    // Two cells that lie on different sides of a face run round it in opposite senses, and a third must share a sense with one of them.
    private static void CheckFaces(Mesh mesh, Func<int, string, Exception> refuse)
    {
        var senses = new byte[mesh.FacetCount];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var corners = mesh.CellVertices(cell);
            for (int side = 0; side < 4; side++)
            {
                int[] local = mesh.Reference.Facet(side);
                int a = corners[local[0]], b = corners[local[1]], c = corners[local[2]], face = mesh.CellFacets(cell)[side];
                byte sense = a < b ^ b < c ^ a < c ? (byte)1 : (byte)2;
                if ((senses[face] & sense) != 0)
                {
                    throw refuse(cell, $"two tetrahedra lie on the same side of the face at {Place(mesh.FacetCentre(face))}, "
                        + "so one is inverted or they overlap; mesh the solid again");
                }

                senses[face] |= sense;
            }
        }
    }
}
