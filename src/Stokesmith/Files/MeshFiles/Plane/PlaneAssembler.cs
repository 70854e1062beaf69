using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;

namespace Stokesmith.Files.MeshFiles.Plane;

/// <summary>Assembles anticlockwise triangles, whose curved edges are polynomials.</summary>
internal sealed class PlaneAssembler : MeshAssembler
{
    private readonly List<CurvedSide> curvedSides = [];
    private readonly CellSplitter splitter;

    public PlaneAssembler(RawMesh raw)
        : base(raw) => splitter = new CellSplitter(raw, curvedSides);

    protected override void Prepare()
    {
        int axis = Raw.FlatAxis() ?? throw NotFlat();
        if (axis < 2)
        {
            string plane = FormattableString.Invariant($"{"xy"[axis]} = {Raw.Center(Raw.Cells[0])[axis]:G6}");
            string renaming = axis == 0 ? "its y is taken as x, and its z as y" : "its z is taken as y";
            Raw.Warnings.Add($"{Raw.Source.Path}: the mesh lies in the plane {plane}, so {renaming}");
        }

        Raw.Nodes.Flatten(axis);
    }

    protected override void Split(int cell)
    {
        Span<int> triangles = stackalloc int[6];
        for (int i = 0, count = splitter.Split(cell, triangles); i < count; i++)
        {
            var nodes = triangles.Slice(3 * i, 3);
            int first = Triangles.LongestSide(Raw.Nodes[nodes[0]], Raw.Nodes[nodes[1]], Raw.Nodes[nodes[2]]);
            AddSimplex(cell, nodes[first], nodes[(first + 1) % 3], nodes[(first + 2) % 3]);
        }
    }

    protected override (Mesh Mesh, int Order, int BoundaryFacets, string? Slit) Build(
        Point[] vertices, int[] cellVertices, IReadOnlyList<Group>[] regions)
    {
        var mesh = new Mesh(vertices, ReferenceCell.Triangle, cellVertices, [], regions);
        var checks = new PlaneChecks(Raw, CellOfSimplex, NodeOfVertex);
        checks.CheckFacets(mesh);
        mesh = mesh.WithTags(Tags(mesh));
        if (mesh.HasCurves && mesh.FindInvertedCell() is { } inverted)
            throw checks.Folded(inverted);
        string? slit = checks.CheckOverlaps(mesh);
        int order = 1;
        foreach (var side in curvedSides)
            order = Math.Max(order, side.Curve.Nodes.Count - 1);
        (mesh, var pinches) = Pinches.Separate(mesh);
        WarnOfPinches(pinches);
        return (mesh, order, mesh.BoundaryFacets.Count, slit);
    }

    private InputException NotFlat()
    {
        double z = Raw.Nodes[Raw.Corners(Raw.Cells[0])[0]].Z;
        var furthest = Raw.Cells.MaxBy(cell => Math.Abs(Raw.Center(cell).Z - z));
        return Raw.Source.Fault(
            $"this is a surface without a volume: its cells, such as {Raw.Describe(furthest)}, lie in no coordinate plane, and the file "
            + "has no volume cells. For a solid, mesh the inside with `gmsh -3`, add a Physical Volume if there are other physical "
            + "groups, and save a .msh file; for a plane flow, draw the section in the plane z = 0 and use `gmsh -2`",
            furthest.Offset);
    }

    private Dictionary<int, EdgeTag>.ValueCollection Tags(Mesh mesh)
    {
        var tags = new Dictionary<int, EdgeTag>();
        foreach (var (from, to, curve, cell) in curvedSides)
        {
            var tag = new EdgeTag(VertexOf(from), VertexOf(to), [], new Arc(curve, 0, 1));
            int edge = mesh.FindEdge(tag.From, tag.To);
            if (!tags.TryAdd(edge, tag) && (tags[edge].Arc!.At(0.5) - curve.At(0.5)).Length > 1e-4 * mesh.EdgeLength(edge))
                throw Raw.Fault(Raw.Cells[cell],
                    $"and its neighbour give different shapes to the edge from {Raw.Nodes.Describe(from)} to {Raw.Nodes.Describe(to)}");
        }

        foreach (var (edge, groups) in GroupsOfFacets(mesh))
        {
            var (low, high) = mesh.EdgeVertices(edge);
            tags[edge] = (tags.GetValueOrDefault(edge) ?? new(low, high, [])) with { Groups = groups };
        }

        return tags.Values;
    }
}
