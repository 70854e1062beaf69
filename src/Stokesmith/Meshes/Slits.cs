using Stokesmith.Geometry;

namespace Stokesmith.Meshes;

/// <summary>
/// Cuts a first mesh open along inner facets, which makes walls of no thickness. A vertex is doubled where the cells around it fall
/// apart, so it stays single on a wall's free rim, and gets a copy for each sector where walls meet each other or the boundary.
/// </summary>
internal static class Slits
{
    /// <summary>
    /// The mesh in which each inner facet with a chosen tag has become two boundary facets, which both have that tag. Cells and vertices
    /// keep their numbers, and the copies follow.
    /// </summary>
    /// <exception cref="InputException">There are <see cref="CellsToRefine"/>.</exception>
    public static Mesh Open(Mesh mesh, Func<FacetTag, bool> isWall)
    {
        bool[] walls = Walls(mesh, isWall);
        if (!walls.Contains(true))
            return mesh;
        var (vertices, cellVertices) = Doubled(mesh, walls);
        if (Unparted(mesh, walls, cellVertices) is [var (coarse, _, _), ..])
        {
            throw new InputException(
                $"the wall near {mesh.Position(coarse, mesh.Reference.Centroid)} is only one cell wide, so its two sides cannot be told "
                + "apart; make the mesh finer there", "domain");
        }

        var tags = new List<FacetTag>();
        foreach (var tag in mesh.RootTags)
        {
            int facet = mesh.FindFacet(tag.Vertices);
            var (first, second) = mesh.FacetCells(facet);
            foreach (int cell in walls[facet] ? [first, second] : new[] { first })
                tags.Add(tag.Renumbered(vertex => CopyIn(mesh, cellVertices, cell, vertex)));
        }

        var open = new Mesh(vertices, mesh.Reference, cellVertices, tags, [.. Enumerable.Range(0, mesh.CellCount).Select(mesh.Regions)]);
        return open.HasCurves || mesh.Curves is not { } curves ? open : open.WithShape(new OpenedMap(mesh, open, curves), tags);
    }

    /// <summary>
    /// The cells at an edge or a facet of a wall that would stay shared by both sides, because all its vertices lie on the wall's rim.
    /// </summary>
    public static List<int> CellsToRefine(Mesh mesh, Func<FacetTag, bool> isWall) =>
        [.. Unparted(mesh, isWall).Select(shared => shared.Cell).Distinct().Order()];

    /// <summary>Those edges themselves, and the longest edge of each such facet. Halving them, and asking again, leaves none.</summary>
    public static List<int> EdgesToHalve(Mesh mesh, Func<FacetTag, bool> isWall)
    {
        var unparted = Unparted(mesh, isWall);
        int LongestEdge(int facet)
        {
            int[] corners = mesh.FacetVertices(facet).ToArray();
            return corners.Select((corner, i) => mesh.FindEdge(corner, corners[(i + 1) % corners.Length])).MaxBy(mesh.EdgeLength);
        }

        return [.. unparted.Where(shared => shared.Dimension == unparted[0].Dimension)
            .Select(shared => shared.Dimension == 1 ? shared.Entity : LongestEdge(shared.Entity)).Distinct()];
    }

    private static List<(int Cell, int Dimension, int Entity)> Unparted(Mesh mesh, Func<FacetTag, bool> isWall)
    {
        bool[] walls = Walls(mesh, isWall);
        return Unparted(mesh, walls, Doubled(mesh, walls).CellVertices);
    }

    private static bool[] Walls(Mesh mesh, Func<FacetTag, bool> isWall)
    {
        var walls = new bool[mesh.FacetCount];
        for (int facet = 0; facet < walls.Length; facet++)
            walls[facet] = !mesh.IsBoundary(facet) && mesh.Tag(facet) is { } tag && isWall(tag);
        return walls;
    }

    private static int CopyIn(Mesh mesh, int[] cellVertices, int cell, int vertex) =>
        cellVertices[cell * mesh.Reference.VertexCount + mesh.CellVertices(cell).IndexOf(vertex)];

    private static (Point[] Vertices, int[] CellVertices) Doubled(Mesh mesh, bool[] walls)
    {
        var isOnWall = new bool[mesh.VertexCount];
        for (int facet = 0; facet < walls.Length; facet++)
        {
            foreach (int vertex in walls[facet] ? mesh.FacetVertices(facet) : [])
                isOnWall[vertex] = true;
        }

        int[] sectors = Sectors(mesh, walls, dimension: 0), cellVertices = new int[sectors.Length];
        int perCell = mesh.Reference.VertexCount;
        List<Point> vertices = [.. mesh.Vertices];
        var isTaken = new bool[mesh.VertexCount];
        for (int slot = 0; slot < sectors.Length; slot++)
        {
            int vertex = mesh.CellVertices(slot / perCell)[slot % perCell];
            bool isCopied = sectors[slot] == slot && isOnWall[vertex] && isTaken[vertex];
            cellVertices[slot] = sectors[slot] != slot ? cellVertices[sectors[slot]] : isCopied ? vertices.Count : vertex;
            isTaken[vertex] = true;
            if (isCopied)
                vertices.Add(mesh.Vertices[vertex]);
        }

        return ([.. vertices], cellVertices);
    }

    // A slot is an entity as one cell numbers it. This gives each slot the first slot of the same entity that can be reached from it by
    // going around the entity without crossing a wall.
    private static int[] Sectors(Mesh mesh, bool[] walls, int dimension)
    {
        int perCell = mesh.Reference.Entities(dimension).Length;
        int[] parents = [.. Enumerable.Range(0, mesh.CellCount * perCell)];
        int Find(int slot)
        {
            while (parents[slot] != slot)
                slot = parents[slot] = parents[parents[slot]];
            return slot;
        }

        for (int facet = 0; facet < walls.Length; facet++)
        {
            var (first, second) = mesh.FacetCells(facet);
            for (int i = 0; i < perCell && second >= 0 && !walls[facet]; i++)
            {
                if (mesh.CellEntities(dimension, second).IndexOf(mesh.CellEntities(dimension, first)[i]) is not (>= 0 and var j))
                    continue;
                int own = Find(first * perCell + i), other = Find(second * perCell + j);
                parents[Math.Max(own, other)] = Math.Min(own, other);
            }
        }

        return [.. Enumerable.Range(0, parents.Length).Select(Find)];
    }

    // A mesh knows an edge or a facet by its vertices, so two sectors around one must differ in the copy of some vertex.
    private static List<(int Cell, int Dimension, int Entity)> Unparted(Mesh mesh, bool[] walls, int[] cellVertices)
    {
        List<(int, int, int)> shared = [];
        for (int dimension = 1; dimension < mesh.Dimension; dimension++)
        {
            var entities = mesh.Reference.Entities(dimension);
            int[] sectors = Sectors(mesh, walls, dimension);
            var seen = new Dictionary<(int Entity, int First, int Second, int Third), int>();
            for (int slot = 0; slot < sectors.Length; slot++)
            {
                if (sectors[slot] != slot)
                    continue;
                var (cell, local) = Math.DivRem(slot, entities.Length);
                int[] copies = Array.ConvertAll(entities[local], corner => cellVertices[cell * mesh.Reference.VertexCount + corner]);
                Array.Sort(copies);
                var key = (mesh.CellEntities(dimension, cell)[local], copies[0], copies[1], copies[^1]);
                if (!seen.TryAdd(key, cell))
                    shared.AddRange((seen[key], dimension, key.Item1), (cell, dimension, key.Item1));
            }
        }

        return shared;
    }

    /// <summary>The shape of a mesh whose tags do not hold it. The cells are the same, and only the facets have other numbers.</summary>
    internal sealed class OpenedMap(Mesh closed, Mesh open, ICurvedMap curves) : ICurvedMap
    {
        /// <summary>The mesh before it was cut open, whose shape this is.</summary>
        public Mesh Closed => closed;

        public Mesh Open => open;

        public bool Bends(int cell) => curves.Bends(cell);

        public Point Position(int cell, Point reference) => curves.Position(cell, reference);

        // What one side of a wall gains, the other loses.
        public double MeasureBeyond(int facet) => closed.IsBoundary(Before(facet)) ? curves.MeasureBeyond(Before(facet)) : 0;

        public Box Bounds(int facet) => curves.Bounds(Before(facet));

        private int Before(int facet)
        {
            int cell = open.FacetCells(facet).First;
            return closed.CellFacets(cell)[open.SideOf(cell, facet)];
        }
    }
}
