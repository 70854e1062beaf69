using Stokesmith.Geometry;
using Stokesmith.Runtime;

namespace Stokesmith.Meshes;

/// <summary>Finds the cell that holds a point, following curved facets. Threads may share one.</summary>
internal sealed class CellLocator(Mesh mesh)
{
    // This mode keeps no exception, so a run that is cancelled while it builds the tree does not spoil the locator.
    private readonly Lazy<BoxTree> tree = new(() => BuildTree(mesh), LazyThreadSafetyMode.PublicationOnly);
    private readonly double diameter = mesh.Diameter();

    /// <summary>Null outside the mesh. A point that misses the boundary in its seventh digit is moved onto it.</summary>
    public (int Cell, Point Reference)? Find(Point p)
    {
        double typingError = Math.Min(1e-6 * Math.Max(p.Length, 0.1 * diameter), 1e-4 * diameter);
        return double.IsFinite(p.Length) ? Nearest(p, 1e-15 * p.Length) ?? Nearest(p, typingError) : null;
    }

    /// <summary>
    /// Whether the cells that touch a point lie on different sides of a wall of no thickness, or meet only there. The pressure then has
    /// several values at that point.
    /// </summary>
    public bool HasSeveralSides(Point p)
    {
        double rounding = 1e-10 * diameter + 1e-14 * p.Length;
        var around = tree.Value.Meeting(new Box(p, p).Widened(rounding));
        HashSet<int> touching = [.. around.Where(cell => CellMap.Invert(mesh, cell, p) is var (_, distance) && distance <= rounding)];
        for (var pending = new Stack<int>(touching.Take(1)); pending.TryPop(out int cell);)
        {
            if (!touching.Remove(cell))
                continue;
            for (int side = 0; side < mesh.Reference.FacetCount; side++)
                pending.Push(mesh.Neighbour(cell, side));
        }

        return touching.Count > 0;
    }

    private static BoxTree BuildTree(Mesh mesh)
    {
        var boxes = new Box[mesh.CellCount];
        Workers.For(boxes.Length, cell => boxes[cell] = Bounds(mesh, cell), 4096);
        return new BoxTree(boxes);
    }

    private static Box Bounds(Mesh mesh, int cell)
    {
        var box = mesh.CornerBox(cell);
        if (!mesh.IsCurved(cell))
            return box;
        double bulge = 0;
        for (int edge = 0; edge < mesh.Reference.EdgeCount; edge++)
        {
            for (double s = 0.25; s < 1; s += 0.25)
            {
                var reference = mesh.Reference.OnEdge(edge, s);
                bulge = Math.Max(bulge, (mesh.Position(cell, reference) - mesh.Corner(cell, 0) - mesh.Jacobian(cell) * reference).Length);
            }
        }

        // A face of the third order or more may bulge between straight edges.
        for (int side = 0; mesh.Dimension > 2 && side < mesh.Reference.FacetCount; side++)
        {
            Point centre = default;
            foreach (int corner in mesh.Reference.Facet(side))
                centre += mesh.Reference.Vertices[corner] / 3;
            bulge = Math.Max(bulge, (mesh.Position(cell, centre) - mesh.Corner(cell, 0) - mesh.Jacobian(cell) * centre).Length);
        }

        return box.Widened(2 * bulge);
    }

    private (int Cell, Point Reference)? Nearest(Point p, double within)
    {
        (int, Point)? nearest = null;
        foreach (int cell in tree.Value.Meeting(new Box(p, p).Widened(within)))
        {
            var (reference, distance) = CellMap.Invert(mesh, cell, p);
            if (distance == 0)
                return (cell, reference);
            if (distance <= within)
            {
                nearest = (cell, reference);
                within = distance;
            }
        }

        return nearest;
    }
}
