using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Files.MeshFiles;

/// <summary>
/// Turns the elements of a file into a checked mesh: each cell once, split into simplices of positive orientation, and numbered along a
/// space-filling curve.
/// </summary>
internal abstract class MeshAssembler(RawMesh raw)
{
    private readonly List<int> vertexOfNode = [], cellVertices = [];
    private readonly List<IReadOnlyList<Group>> regions = [];
    private bool isPartOfFile;

    protected RawMesh Raw => raw;

    protected List<int> NodeOfVertex { get; } = [];

    /// <summary>For each triangle or tetrahedron, the cell of the file that it is a part of.</summary>
    protected List<int> CellOfSimplex { get; } = [];

    public MeshFile Assemble(MeshChoice choice)
    {
        if (raw.Cells.Count == 0)
            throw new InputException($"the file has no surface or volume cells; {raw.AdviceIfEmpty}", place: raw.Source.Path);
        Apply(choice);
        var order = SpatialOrder();
        foreach (int cell in order)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            var groups = raw.Regions.Use(raw.Cells[cell].Groups);
            Split(cell);
            while (regions.Count < CellOfSimplex.Count)
                regions.Add(groups);
        }

        var vertices = new Point[NodeOfVertex.Count];
        int corners = 0;
        for (int vertex = 0; vertex < vertices.Length; vertex++)
        {
            vertices[vertex] = raw.Nodes[NodeOfVertex[vertex]];
            corners += raw.Nodes.IsOfFile(NodeOfVertex[vertex]) ? 1 : 0;
        }

        var (mesh, curveOrder, boundaryFacets, slit) = Build(vertices, [.. cellVertices], [.. regions]);
        var boundaries = raw.Boundaries.Counts();
        WarnOfEmptyGroups(boundaries);
        double measure = mesh.TotalMeasure();
        var ofCells = raw.Regions.Counts();
        return new(mesh, raw.Format, corners, order.Length, curveOrder, measure, boundaryFacets, boundaries, ofCells, raw.Warnings)
        {
            PeriodicLinks = raw.PeriodicLinks?.FindAll(link => link.Dimension == raw.Dimension - 1)
                .ConvertAll(link => raw.Nodes[link.Node] - raw.Nodes[link.Original]),
            Slit = slit,
        };
    }

    /// <summary>Looks at all cells once, before they are scaled and split.</summary>
    protected abstract void Prepare();

    /// <summary>Calls <see cref="AddSimplex"/> for each part of a cell.</summary>
    protected abstract void Split(int cell);

    /// <summary>The checked mesh of the simplices, with its tags, and what <see cref="MeshFile"/> says of it.</summary>
    protected abstract (Mesh Mesh, int Order, int BoundaryFacets, string? Slit) Build(
        Point[] vertices, int[] cellVertices, IReadOnlyList<Group>[] regions);

    /// <summary>The vertex at a node, or −1 if that is no corner of a cell.</summary>
    protected int VertexOf(int node) => node < vertexOfNode.Count ? vertexOfNode[node] : -1;

    protected void AddSimplex(int cell, params ReadOnlySpan<int> nodes)
    {
        foreach (int node in nodes)
        {
            while (vertexOfNode.Count <= node)
                vertexOfNode.Add(-1);
            if (vertexOfNode[node] < 0)
            {
                vertexOfNode[node] = NodeOfVertex.Count;
                NodeOfVertex.Add(node);
            }

            cellVertices.Add(vertexOfNode[node]);
        }

        CellOfSimplex.Add(cell);
    }

    /// <summary>The facet between these nodes, or −1.</summary>
    protected int FindFacet(Mesh mesh, params ReadOnlySpan<int> nodes)
    {
        Span<int> vertices = stackalloc int[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
            vertices[i] = VertexOf(nodes[i]);
        return vertices.Contains(-1) ? -1 : mesh.FindFacet(vertices);
    }

    /// <summary>The facet that an element of the file lies on, or −1; and a second one if it was split, or −1.</summary>
    protected virtual (int First, int Second) FacetsUnder(Mesh mesh, ReadOnlySpan<int> corners) => (FindFacet(mesh, corners), -1);

    /// <summary>The groups of all facets that have any, also of those inside the fluid.</summary>
    protected Dictionary<int, Group[]> GroupsOfFacets(Mesh mesh)
    {
        var sets = new Dictionary<int, GroupSet>();
        var secondHalves = new HashSet<int>();
        var strays = 0;
        var firstStray = default(RawElement);
        foreach (var element in raw.Facets)
        {
            if (element.Groups.Numbers.Count == 0)
                continue;
            var (first, second) = FacetsUnder(mesh, raw.Corners(element));
            if (first < 0 && strays++ == 0)
                firstStray = element;
            Mark(first, element);
            Mark(second, element);
            secondHalves.Add(second);
        }

        if (strays > 0 && !isPartOfFile)
        {
            string cause = raw.Dimension == 3 && firstStray.Shape.Corners == 4 && !raw.Format.StartsWith("Gmsh", StringComparison.Ordinal)
                ? "; cells may be missing, as Gmsh leaves pyramids or prisms out of this format. If so, save a .msh file"
                : "";
            raw.Warnings.Add($"{raw.FacetSource.Place(firstStray.Offset)}: the {firstStray.Shape.Kind.Name} at "
                + $"{raw.Nodes.Describe(raw.Center(firstStray))} is no side of a cell and is ignored{RawMesh.Likewise(strays)}{cause}");
        }

        var groups = new Dictionary<int, Group[]>(sets.Count);
        foreach (var (facet, set) in sets)
            groups[facet] = raw.Boundaries.Use(set, items: secondHalves.Contains(facet) ? 0 : 1);
        return groups;

        void Mark(int facet, in RawElement element)
        {
            if (facet >= 0)
                sets[facet] = sets.GetValueOrDefault(facet)?.With(element.Groups, raw.FacetSource, element.Offset) ?? element.Groups;
        }
    }

    protected void WarnOfPinches(IReadOnlyList<int> vertices)
    {
        if (vertices.Count == 0)
            return;
        raw.Warnings.Add($"{raw.Source.Path}: cells meet only in {raw.Nodes.Describe(NodeOfVertex[vertices[0]])}"
            + $"{RawMesh.Likewise(vertices.Count)}; no fluid passes through a point{(raw.Dimension == 3 ? " or a line" : "")}, "
            + "so they are not joined there");
    }

    // These move the bits of a fraction to every second or third place of a word, so that the coordinates can be interleaved.
    private static ulong SpreadByTwo(double fraction)
    {
        ulong bits = (uint)(fraction * int.MaxValue);
        bits = (bits | bits << 16) & 0x0000FFFF0000FFFF;
        bits = (bits | bits << 8) & 0x00FF00FF00FF00FF;
        bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F;
        bits = (bits | bits << 2) & 0x3333333333333333;
        return (bits | bits << 1) & 0x5555555555555555;
    }

    private static ulong SpreadByThree(double fraction)
    {
        ulong bits = (uint)(fraction * 0x1FFFFF);
        bits = (bits | bits << 32) & 0x001F00000000FFFF;
        bits = (bits | bits << 16) & 0x001F0000FF0000FF;
        bits = (bits | bits << 8) & 0x100F00F00F00F00F;
        bits = (bits | bits << 4) & 0x10C30C30C30C30C3;
        return (bits | bits << 2) & 0x1249249249249249;
    }

    private void Apply(MeshChoice choice)
    {
        foreach (var table in (ReadOnlySpan<GroupTable>)[raw.Boundaries, raw.Regions])
        {
            if (choice.NamesGroupZero || table.Declared.ContainsKey(0))
                table.Zero.Numbers.Add(0);
        }

        CellSelection.MergeRepeated(raw);
        int all = raw.Cells.Count;
        if (choice.Fluid is { } fluid)
            CellSelection.KeepRegions(raw, fluid);
        isPartOfFile = raw.Cells.Count < all;
        Prepare();
        if (choice.Scale is { } scale)
            raw.Nodes.Scale(scale);
        else if (raw.Unit is { } unit && Math.Abs(unit - 1) > 1e-9)
            raw.Warnings.Add(FormattableString.Invariant($"{raw.Source.Path}: the file's unit of length is {unit:G6} m, and its ")
                + FormattableString.Invariant($"coordinates are taken as they are; for metres set domain.scale = {unit:G6}"));
    }

    // The cells are sorted by the Morton order of their centres, so that neighbours lie near each other in memory.
    private int[] SpatialOrder()
    {
        var cells = raw.Cells;
        var box = raw.Bounds();
        var keys = new ulong[cells.Count];
        var order = new int[cells.Count];
        double size = box.Extent[box.LongestAxis];
        for (int cell = 0; cell < order.Length; cell++)
        {
            var (x, y, z) = (raw.Center(cells[cell]) - box.Lower) / size;
            keys[cell] = raw.Dimension == 2
                ? SpreadByTwo(x) | SpreadByTwo(y) << 1
                : SpreadByThree(x) | SpreadByThree(y) << 1 | SpreadByThree(z) << 2;
            order[cell] = cell;
        }

        Array.Sort(keys, order);
        return order;
    }

    private void WarnOfEmptyGroups((Group Group, int Facets)[] boundaries)
    {
        HashSet<Group> empty = [.. raw.Boundaries.Declared.Values];
        foreach (var (group, _) in boundaries)
            empty.Remove(group);
        if (empty.Count == 0 || isPartOfFile)
            return;
        bool wereDropped = boundaries.Length == 0 && raw.Format.StartsWith("Gmsh", StringComparison.Ordinal);
        string advice = wereDropped ? "; Gmsh drops the groups if it saves all elements in format 2.2" : "";
        raw.Warnings.Add($"{raw.Source.Path}: the group {Scanner.Quote(empty.First().Label)} has no {raw.FacetWord}s"
            + $"{RawMesh.Likewise(empty.Count)}{advice}");
    }
}
