using System.Runtime.InteropServices;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Files.MeshFiles.Plane;

/// <summary>
/// Turns the elements of a file into a checked mesh: each cell once, as anticlockwise triangles, numbered along a space-filling
/// curve.
/// </summary>
internal sealed class MeshAssembler(RawMesh raw)
{
    private readonly int[] vertexOfNode = new int[raw.Nodes.Count];
    private readonly List<int> nodeOfVertex = [], cellVertices = [], cellOfTriangle = [];
    private readonly List<IReadOnlyList<Group>> regions = [];
    private readonly List<CurvedSide> curvedSides = [];

    public MeshFile Assemble()
    {
        if (raw.Cells.Count == 0)
            throw new InputException($"the file has no triangles or quadrilaterals; {raw.AdviceIfEmpty}", place: raw.Source.Path);
        MergeRepeatedCells();
        Array.Fill(vertexOfNode, -1);
        var splitter = new CellSplitter(raw, curvedSides);
        Span<int> triangles = stackalloc int[6];
        foreach (int cell in SpatialOrder(PlaneBox()))
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            var groups = raw.Regions.Use(raw.Cells[cell].Groups);
            for (int i = 0, count = splitter.Split(cell, triangles); i < count; i++)
                AddTriangle(triangles.Slice(3 * i, 3), cell, groups);
        }

        var vertices = new Point[nodeOfVertex.Count];
        for (int vertex = 0; vertex < vertices.Length; vertex++)
            vertices[vertex] = raw.Nodes[nodeOfVertex[vertex]];
        var mesh = new Mesh(vertices, ReferenceCell.Triangle, [.. cellVertices], [], [.. regions]);
        var checks = new MeshChecks(raw, cellOfTriangle, nodeOfVertex);
        checks.CheckEdges(mesh);
        mesh = mesh.WithTags(Tags(mesh));
        checks.CheckGeometry(mesh);

        var boundaries = raw.Boundaries.Counts();
        WarnOfEmptyGroups(boundaries);
        int order = 1;
        foreach (var side in curvedSides)
            order = Math.Max(order, side.Curve.Nodes.Count - 1);
        (mesh, var pinches) = Pinches.Separate(mesh);
        if (pinches.Count > 0)
        {
            raw.Warnings.Add($"{raw.Source.Path}: cells meet only in {raw.Nodes.Describe(nodeOfVertex[pinches[0]])}"
                + $"{MeshChecks.Likewise(pinches.Count)}; no fluid passes through a point, so they are not joined there");
        }

        var area = mesh.TotalMeasure();
        var edges = mesh.BoundaryFacets.Count;
        return new(mesh, raw.Format, vertices.Length, raw.Cells.Count, order, area, edges, boundaries, raw.Regions.Counts(), raw.Warnings)
        {
            HasPeriodicLinks = raw.HasPeriodicLinks,
        };
    }

    // This moves the bits of a fraction to the even places of a word, so that two fractions can be interleaved.
    private static ulong Spread(double fraction)
    {
        ulong bits = (uint)(fraction * int.MaxValue);
        bits = (bits | bits << 16) & 0x0000FFFF0000FFFF;
        bits = (bits | bits << 8) & 0x00FF00FF00FF00FF;
        bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F;
        bits = (bits | bits << 2) & 0x3333333333333333;
        return (bits | bits << 1) & 0x5555555555555555;
    }

    private static GroupSet Merge(Scanner source, GroupSet groups, in RawElement repeated) =>
        groups.With(repeated.Groups) is { Numbers.Count: <= Limits.GroupsPerItem } union
            ? union
            : throw source.Fault($"this element is in more groups than the limit of {Limits.GroupsPerItem}", repeated.Offset);

    private void MergeRepeatedCells()
    {
        var cells = CollectionsMarshal.AsSpan(raw.Cells);
        var indexOf = new Dictionary<CornerKey, int>(cells.Length);
        var kept = 0;
        var needless = 0;
        var firstNeedless = default(RawElement);
        foreach (var cell in cells)
        {
            ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(indexOf, CornerKey.Of(raw.Corners(cell)), out bool isRepeated);
            if (!isRepeated)
            {
                cells[index = kept++] = cell;
                continue;
            }

            var groups = Merge(raw.Source, cells[index].Groups, cell);
            if (groups == cells[index].Groups && needless++ == 0)
                firstNeedless = cell;
            cells[index] = cells[index] with { Groups = groups };
        }

        CollectionsMarshal.SetCount(raw.Cells, kept);
        if (needless > 0)
            raw.Warnings.Add($"{raw.Source.Place(firstNeedless.Offset)}: "
                + $"{raw.Describe(firstNeedless)} is listed again and counts once{MeshChecks.Likewise(needless)}");
    }

    // This finds the box around the cells, and checks that they all lie in one plane z = constant.
    private Box PlaneBox()
    {
        var box = Box.Empty;
        var z0 = raw.Nodes.Z(raw.Corners(raw.Cells[0])[0]);
        var furthest = 0;
        var offPlane = 0.0;
        for (int cell = 0; cell < raw.Cells.Count; cell++)
        {
            foreach (int node in raw.Corners(raw.Cells[cell]))
            {
                box = box.With(raw.Nodes[node]);
                if (Math.Abs(raw.Nodes.Z(node) - z0) is var distance && distance > offPlane)
                {
                    furthest = cell;
                    offPlane = distance;
                }
            }
        }

        if (offPlane > 1e-7 * box.Extent.Length + 1e-14 * Math.Abs(z0))
        {
            var cell = raw.Cells[furthest];
            throw raw.Source.Fault(MeshReader.ThreeDimensional($"cells that differ in z, such as {raw.Describe(cell)}"), cell.Offset);
        }

        return box;
    }

    // The cells are sorted by the Morton order of their centres, so that neighbours lie near each other in memory.
    private int[] SpatialOrder(Box box)
    {
        var keys = new ulong[raw.Cells.Count];
        var order = new int[raw.Cells.Count];
        double size = Math.Max(box.Extent.X, box.Extent.Y);
        for (int cell = 0; cell < order.Length; cell++)
        {
            var fraction = (raw.Center(raw.Cells[cell]) - box.Lower) / size;
            keys[cell] = Spread(fraction.X) | Spread(fraction.Y) << 1;
            order[cell] = cell;
        }

        Array.Sort(keys, order);
        return order;
    }

    private void AddTriangle(ReadOnlySpan<int> nodes, int cell, Group[] groups)
    {
        int first = Triangles.LongestSide(raw.Nodes[nodes[0]], raw.Nodes[nodes[1]], raw.Nodes[nodes[2]]);
        for (int i = 0; i < 3; i++)
        {
            int node = nodes[(first + i) % 3];
            if (vertexOfNode[node] < 0)
            {
                vertexOfNode[node] = nodeOfVertex.Count;
                nodeOfVertex.Add(node);
            }

            cellVertices.Add(vertexOfNode[node]);
        }

        cellOfTriangle.Add(cell);
        regions.Add(groups);
    }

    private Dictionary<int, EdgeTag>.ValueCollection Tags(Mesh mesh)
    {
        var tags = new Dictionary<int, EdgeTag>();
        foreach (var (from, to, curve, cell) in curvedSides)
        {
            var tag = new EdgeTag(vertexOfNode[from], vertexOfNode[to], [], new Arc(curve, 0, 1));
            int edge = mesh.FindEdge(tag.From, tag.To);
            if (!tags.TryAdd(edge, tag) && (tags[edge].Arc!.At(0.5) - curve.At(0.5)).Length > 1e-4 * mesh.EdgeLength(edge))
                throw raw.Fault(raw.Cells[cell],
                    $"and its neighbour give different shapes to the edge from {raw.Nodes.Describe(from)} to {raw.Nodes.Describe(to)}");
        }

        foreach (var (edge, set) in GroupsOfEdges(mesh))
        {
            var (low, high) = mesh.EdgeVertices(edge);
            tags[edge] = (tags.GetValueOrDefault(edge) ?? new(low, high, [])) with { Groups = raw.Boundaries.Use(set) };
        }

        return tags.Values;
    }

    private Dictionary<int, GroupSet> GroupsOfEdges(Mesh mesh)
    {
        var groups = new Dictionary<int, GroupSet>();
        var strays = 0;
        var firstStray = default(RawElement);
        foreach (var line in raw.Lines)
        {
            if (line.Groups.Numbers.Count == 0)
                continue;
            int from = vertexOfNode[raw.Corners(line)[0]], to = vertexOfNode[raw.Corners(line)[1]];
            int edge = from < 0 || to < 0 ? -1 : mesh.FindEdge(from, to);
            if (edge >= 0)
                groups[edge] = groups.TryGetValue(edge, out var earlier) ? Merge(raw.LineSource, earlier, line) : line.Groups;
            else if (strays++ == 0)
                firstStray = line;
        }

        if (strays > 0)
            raw.Warnings.Add($"{raw.LineSource.Place(firstStray.Offset)}: "
                + $"the line at {raw.Center(firstStray)} is no side of a cell and is ignored{MeshChecks.Likewise(strays)}");
        return groups;
    }

    private void WarnOfEmptyGroups((Group Group, int Edges)[] boundaries)
    {
        var empty = new Dictionary<int, string>(raw.Boundaries.Names);
        foreach (var (group, _) in boundaries)
            empty.Remove(group.Number!.Value);
        if (empty.Count == 0)
            return;
        string advice = boundaries.Length == 0 ? "; Gmsh drops the groups if it saves all elements in format 2.2" : "";
        raw.Warnings.Add(
            $"{raw.Source.Path}: the group {Scanner.Quote(empty.Values.First())} has no edges{MeshChecks.Likewise(empty.Count)}{advice}");
    }

    /// <summary>The corners of a cell, whichever it starts with and whichever way it turns.</summary>
    private readonly record struct CornerKey(int Lowest, int LowerNeighbour, int HigherNeighbour, int Opposite)
    {
        public static CornerKey Of(ReadOnlySpan<int> corners)
        {
            int n = corners.Length, first = 0;
            for (int i = 1; i < n; i++)
                first = corners[i] < corners[first] ? i : first;
            int next = corners[(first + 1) % n], previous = corners[(first + n - 1) % n];
            return new(corners[first], Math.Min(next, previous), Math.Max(next, previous), n == 4 ? corners[(first + 2) % 4] : -1);
        }
    }
}
