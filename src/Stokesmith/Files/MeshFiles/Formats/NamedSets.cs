using Stokesmith.Meshes;

namespace Stokesmith.Files.MeshFiles.Formats;

/// <summary>Turns the sets of elements, sides and nodes that a file lists after its elements into groups.</summary>
internal sealed class NamedSets
{
    private readonly RawMesh mesh;
    private readonly Dictionary<long, (int Dimension, int Index)> elements = [];
    private readonly List<(Group Group, HashSet<int> Nodes)> nodeSets = [];
    private readonly Dictionary<string, List<int>> cellsOfName = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> namesWithFacets = new(StringComparer.OrdinalIgnoreCase);
    private readonly RawShape[] sideShapes = [.. Enumerable.Range(2, 3).Select(corners => RawShape.Complete(ElementKind.OfSide(corners)))];

    /// <param name="mesh">All its elements must have been read.</param>
    public NamedSets(RawMesh mesh)
    {
        this.mesh = mesh;
        for (int dimension = 1; dimension <= 3; dimension++)
        {
            var list = mesh.ElementsOf(dimension);
            for (int index = 0; index < list.Count; index++)
            {
                if (!elements.TryAdd(list[index].Label, (dimension, index)))
                    throw mesh.Fault(list[index], "has the number of another element; give each element its own");
            }
        }
    }

    public IReadOnlyCollection<long> Labels => elements.Keys;

    /// <summary>The element with this number; null if there is none, or if it is a point.</summary>
    public RawElement? Find(long label) => elements.TryGetValue(label, out var at) ? mesh.ElementsOf(at.Dimension)[at.Index] : null;

    public void AddElement(Group group, long label)
    {
        if (!elements.TryGetValue(label, out var at))
            return;
        var list = mesh.ElementsOf(at.Dimension);
        var element = list[at.Index];
        var groups = element.Groups.With(mesh.GroupsOf(at.Dimension).Only(group), mesh.Source, element.Offset);
        list[at.Index] = element with { Groups = groups };
        if (at.Dimension == mesh.Dimension - 1)
            namesWithFacets.Add(group.Label);
        if (at.Dimension != mesh.Dimension)
            return;
        if (!cellsOfName.TryGetValue(group.Label, out var cells))
            cellsOfName[group.Label] = cells = [];
        cells.Add(at.Index);
    }

    /// <param name="side">The corners of the cell that it lies between.</param>
    public void AddSide(Group group, in RawElement cell, int[] side)
    {
        Span<int> nodes = stackalloc int[side.Length];
        for (int i = 0; i < side.Length; i++)
            nodes[i] = mesh.Corners(cell)[side[i]];
        mesh.Add(sideShapes[side.Length - 2], nodes, mesh.Boundaries.Only(group), cell.Label, cell.Offset);
        namesWithFacets.Add(group.Label);
    }

    public void AddNodes(Group group, IEnumerable<long> labels)
    {
        HashSet<int> nodes = [.. labels.Select(mesh.Nodes.IndexOf)];
        nodes.Remove(-1);
        if (nodes.Count > 1)
            nodeSets.Add((group, nodes));
    }

    /// <summary>Lets each set of nodes stand for the boundary's facets between its nodes, unless its name means something else.</summary>
    public void ResolveNodeSets()
    {
        nodeSets.RemoveAll(set => namesWithFacets.Contains(set.Group.Label) || FillsCells(set.Group.Label, set.Nodes));
        if (nodeSets.Count == 0)
            return;
        var setsOfNode = new List<int>?[mesh.Nodes.Count];
        for (int set = 0; set < nodeSets.Count; set++)
        {
            foreach (int node in nodeSets[set].Nodes)
                (setsOfNode[node] ??= []).Add(set);
        }

        bool isWarned = false;
        foreach (var (cell, side, sets) in MarkedBoundary(setsOfNode))
        {
            foreach (int set in sets)
                AddSide(nodeSets[set].Group, cell, side);
            if (sets.Count == 1 || isWarned)
                continue;
            isWarned = true;
            mesh.Warnings.Add($"{mesh.Source.Place(cell.Offset)}: a side of {mesh.Describe(cell)} has all its corners in the node sets "
                + $"{Scanner.Quote(nodeSets[sets[0]].Group.Label)} and {Scanner.Quote(nodeSets[sets[1]].Group.Label)}, so it is in both "
                + $"boundaries; if that is not intended, name them by sets of {mesh.FacetWord}s, or select them with `where`");
        }
    }

    // The nodes of a whole region name no boundary. A face's set often comes with a set of the cells along it, which have other nodes too.
    private bool FillsCells(string name, HashSet<int> nodes)
    {
        foreach (int cell in cellsOfName.GetValueOrDefault(name) ?? Enumerable.Range(0, mesh.Cells.Count))
        {
            foreach (int node in mesh.Corners(mesh.Cells[cell]))
            {
                if (!nodes.Contains(node))
                    return false;
            }
        }

        return true;
    }

    // These are the sides whose corners all lie in some set. One that two cells have is inside the mesh, and drops out again.
    private List<(RawElement Cell, int[] Side, List<int> Sets)> MarkedBoundary(List<int>?[] setsOfNode)
    {
        var sides = new Dictionary<(int, int, int, int), (RawElement Cell, int[] Side, List<int> Sets)>();
        Span<int> key = stackalloc int[4];
        foreach (var cell in mesh.Cells)
        {
            foreach (int[] side in cell.Shape.Kind.Sides)
            {
                var corners = mesh.Corners(cell);
                var sets = setsOfNode[corners[side[0]]];
                key.Fill(-1);
                for (int i = 0; i < side.Length && sets is { Count: > 0 }; i++)
                {
                    int node = key[i] = corners[side[i]];
                    sets = Holding(sets, node);
                }

                key.Sort();
                if (sets is { Count: > 0 } && !sides.Remove((key[0], key[1], key[2], key[3])))
                    sides[(key[0], key[1], key[2], key[3])] = (cell, side, sets);
            }
        }

        return [.. sides.Values];
    }

    private List<int> Holding(List<int> sets, int node) => sets.FindAll(set => nodeSets[set].Nodes.Contains(node));
}
