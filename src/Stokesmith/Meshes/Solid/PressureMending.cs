using Stokesmith.Geometry;
using Stokesmith.Meshes.Solid.Refining;

namespace Stokesmith.Meshes.Solid;

/// <summary>Gives an inner vertex to those cells of a first mesh in which the pressure may be undetermined, or no fluid can move.</summary>
/// <remarks>
/// Let q be a Taylor–Hood pressure of any degree with (q, div v) = 0 for all v. Testing with λa·λb·(w·∇q)·w around an inner edge ab
/// shows that w·∇q = 0 in its cells, for each w along which q is differentiable across the faces between them. That holds along the edge
/// itself. Cells in which q is already known to be constant add nothing to the test, so it also holds for the plane of the face between
/// the last two others, and for any w in the last one. A cell is settled once these directions span the space, or lead from every point
/// to a face of a settled cell. Every boundary counts as a wall, unless it is periodic.
/// </remarks>
internal sealed class PressureMending
{
    // Four vertices that miss a parallelogram by less than this share of its size are one.
    private const double Parallelogram = 1e-6;

    private readonly Mesh mesh;

    // By glued numbers.
    private readonly bool[] isWallEdge, isWallVertex;

    private PressureMending(Mesh mesh)
    {
        this.mesh = mesh;
        isWallEdge = new bool[mesh.GluedCount(1)];
        isWallVertex = new bool[mesh.GluedCount(0)];
        foreach (int face in mesh.BoundaryFacets.Where(face => !mesh.IsInner(face)))
        {
            foreach (int edge in mesh.FaceEdges(face))
                isWallEdge[mesh.GluedNumber(1, edge)] = true;
            foreach (int vertex in mesh.FacetVertices(face))
                isWallVertex[mesh.GluedNumber(0, vertex)] = true;
        }
    }

    /// <summary>The mended first mesh and one place that needed it; or the same mesh and null. The boundary's faces stay whole.</summary>
    /// <param name="isLinear">Whether the velocity is of degree 1. Its pressure is determined, but it moves only at vertices.</param>
    public static (Mesh Mesh, Point? Place) Mend(Mesh mesh, bool isLinear)
    {
        var mending = new PressureMending(mesh);
        List<int> enclosed = [.. Enumerable.Range(0, mesh.CellCount).Where(cell => !mending.HasInnerVertex(cell))];
        var poor = isLinear ? mending.Stagnant(enclosed) : mending.Unsettled(enclosed);
        if (poor.Count == 0)
            return (mesh, null);

        HashSet<int> onBoundary = [.. mesh.BoundaryFacets.SelectMany(mesh.FaceEdges)], edges = [], starred = [];
        foreach (int cell in poor)
        {
            int[] inner = [.. mesh.CellEdges(cell).ToArray().Where(edge => !onBoundary.Contains(edge))];
            if (inner.Length == 0)
                starred.Add(cell);
            else if (!edges.Overlaps(inner))
                edges.Add(inner.MaxBy(edge => BisectionMarks.Rank(mesh, edge)));
        }

        return (EdgeSplitting.Split(mesh, edges, starred), mesh.CellCentre(poor[0]));
    }

    private bool HasInnerVertex(int cell)
    {
        foreach (int vertex in mesh.CellVertices(cell))
        {
            if (!isWallVertex[mesh.GluedNumber(0, vertex)])
                return true;
        }

        return false;
    }

    private IEnumerable<int> InnerEdges(int cell) => mesh.CellEdges(cell).ToArray().Where(edge => !isWallEdge[mesh.GluedNumber(1, edge)]);

    // The cells that share no inner edge with one that has an inner vertex. A cell that only cuts off a corner or an edge does no harm.
    private List<int> Stagnant(List<int> enclosed)
    {
        var isReached = new bool[isWallEdge.Length];
        foreach (int cell in Enumerable.Range(0, mesh.CellCount).Where(HasInnerVertex))
        {
            foreach (int edge in mesh.CellEdges(cell))
                isReached[mesh.GluedNumber(1, edge)] = true;
        }

        return enclosed.FindAll(cell => !InnerEdges(cell).Any(edge => isReached[mesh.GluedNumber(1, edge)]));
    }

    private List<int> Unsettled(List<int> enclosed)
    {
        // Each open cell has the edges along which q is known not to change.
        var open = enclosed.ToDictionary(cell => cell, cell => InnerEdges(cell).ToHashSet());
        var around = enclosed.SelectMany(InnerEdges, (cell, edge) => (Cell: cell, Edge: mesh.GluedNumber(1, edge)))
            .ToLookup(at => at.Edge, at => at.Cell);
        for (var pending = new Queue<int>(enclosed); pending.TryDequeue(out int cell);)
        {
            if (!open.TryGetValue(cell, out var known))
                continue;
            List<int> settled = [];
            foreach (int edge in InnerEdges(cell))
            {
                int[] others = [.. around[mesh.GluedNumber(1, edge)].Where(other => other != cell && open.ContainsKey(other))];
                if (others.Length == 0 || (others.Length == 2 && IsHalfOfBrick(cell, edge, others)))
                    settled.AddRange([cell, .. others]);
                int[] shared = [.. mesh.CellFacets(cell).ToArray().Where(
                    face => others is [var only] && mesh.Across(cell, face).Cell == only && mesh.FaceEdges(face).Contains(edge))];
                if (shared is [var between])
                    known.UnionWith(mesh.FaceEdges(between));
            }

            bool LeadsTo(int face) =>
                mesh.Across(cell, face).Cell is >= 0 and var other && !open.ContainsKey(other) && !known.IsSubsetOf(mesh.FaceEdges(face));
            if (Spans(known) || mesh.CellFacets(cell).ToArray().Any(LeadsTo))
                settled.Add(cell);
            settled.ForEach(each => open.Remove(each));
            foreach (int other in settled.SelectMany(InnerEdges).SelectMany(edge => around[mesh.GluedNumber(1, edge)]))
                pending.Enqueue(other);
        }

        return enclosed.FindAll(open.ContainsKey);
    }

    // Whether a cell and its two neighbours around an edge are the half of a brick that is cut in six around its diagonal, as in the
    // corners of a box that is one brick thick. All such halves are affine images of each other, so one test of the rank for each degree
    // shows that q is constant in them if it is in the other cells around the edge.
    private bool IsHalfOfBrick(int cell, int edge, int[] others)
    {
        var (low, high) = mesh.EdgeVertices(edge);
        int[] own = mesh.CellVertices(cell).ToArray(), ring = [.. own.Except([low, high])], ends = new int[2];
        for (int i = 0; i < 2; i++)
        {
            int face = mesh.FindFacet([low, high, ring[i]]), other = mesh.Neighbour(cell, mesh.SideOf(cell, face));
            if (!others.Contains(other))
                return false;
            var fourth = mesh.Vertices[mesh.CellVertices(other).ToArray().Except(own).Single()]
                + mesh.Vertices[ring[1 - i]] - mesh.Vertices[ring[i]];
            ends[i] = Array.FindIndex([low, high], end => (mesh.Vertices[end] - fourth).Length <= Parallelogram * mesh.EdgeLength(edge));
        }

        return ends is [0, 1] or [1, 0];
    }

    // Three or more edges of a tetrahedron span the space unless they lie in one face.
    private bool Spans(HashSet<int> edges) => edges.Count >= 3
        && edges.SelectMany(edge => (int[])[mesh.EdgeVertices(edge).Low, mesh.EdgeVertices(edge).High]).Distinct().Count() == 4;
}
