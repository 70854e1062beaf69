using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>
/// The divergence-free Crouzeix–Raviart fields that vanish on the boundary: w = Zy. On the edge from a to b,
/// w = α(b − a) + (s_b − s_a)ν/|e| with a stream function s, which is zero on an outer boundary and one unknown on each hole.
/// </summary>
internal sealed class SolenoidalBasis
{
    private readonly CrouzeixRaviart space;
    private readonly Mesh mesh;

    // These give the number of each unknown s and α, or −1 where it is zero.
    private readonly int[] ofVertex, ofEdge;

    public SolenoidalBasis(CrouzeixRaviart space)
    {
        using var phase = PhaseClock.Time("pattern");
        this.space = space;
        mesh = space.Mesh;
        ofVertex = new int[space.Mesh.VertexCount];
        ofEdge = new int[space.Mesh.EdgeCount];
        double[] places = Number();
        var starts = new int[mesh.CellCount + 1];
        var nodes = new List<int>(6 * mesh.CellCount);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            for (int i = 0; i < 6; i++)
            {
                if (Unknown(cell, i) is >= 0 and var unknown && nodes.IndexOf(unknown, starts[cell]) < 0)
                    nodes.Add(unknown);
            }

            starts[cell + 1] = nodes.Count;
        }

        int[] nodeStarts = [.. Enumerable.Range(0, places.Length / 2 + 1)];
        Pattern = mesh.Share.IsWhole
            ? new SparsePattern(nodeStarts, starts, [.. nodes], places)
            : mesh.Share.PartOfPattern(nodeStarts, starts, [.. nodes]);
    }

    public SparsePattern Pattern { get; }

    /// <summary>The gradients of the fields of the nodes on one of the pattern's cells.</summary>
    public void Gradients(int slot, Span<PlaneTensor> gradients)
    {
        gradients.Clear();
        int cell = Pattern.MeshCell(slot);
        var local = Pattern.NodesOf(slot);
        Span<int> nodes = stackalloc int[6];
        for (int i = 0; i < local.Length; i++)
            nodes[i] = Pattern.Overlap.PlaceOf(local[i]);
        for (int side = 0; side < 3; side++)
        {
            int edge = mesh.CellEdges(cell)[side], from = Unknown(cell, side), to = Unknown(cell, (side + 1) % 3);
            Point normal = space.SideNormals[3 * cell + side], slope = normal / space.Areas[cell];
            if (ofEdge[edge] >= 0)
                gradients[nodes.IndexOf(ofEdge[edge])] = PlaneTensor.Outer(Along(edge), slope);
            var crossing = PlaneTensor.Outer(normal / normal.Dot(normal), slope);
            if (from != to && from >= 0)
                gradients[nodes.IndexOf(from)] -= crossing;
            if (from != to && to >= 0)
                gradients[nodes.IndexOf(to)] += crossing;
        }
    }

    /// <summary>y = Zᵀr.</summary>
    public void Restrict(ReadOnlySpan<PlanePoint> forces, Span<double> y)
    {
        y.Clear();
        for (int edge = 0; edge < ofEdge.Length; edge++)
        {
            if (ofEdge[edge] < 0)
                continue;
            var (low, high) = mesh.EdgeVertices(edge);
            var along = Along(edge);
            Point force = forces[edge];
            double across = force.Cross(along) / along.Dot(along);
            y[ofEdge[edge]] = force.Dot(along);
            if (ofVertex[low] >= 0)
                y[ofVertex[low]] -= across;
            if (ofVertex[high] >= 0)
                y[ofVertex[high]] += across;
        }
    }

    /// <summary>w += Zy; returns the largest change.</summary>
    public double Extend(ReadOnlySpan<double> y, Span<PlanePoint> velocities)
    {
        double largest = 0;
        for (int edge = 0; edge < ofEdge.Length; edge++)
        {
            if (ofEdge[edge] < 0)
                continue;
            var (low, high) = mesh.EdgeVertices(edge);
            var along = Along(edge);
            double flux = (ofVertex[high] < 0 ? 0 : y[ofVertex[high]]) - (ofVertex[low] < 0 ? 0 : y[ofVertex[low]]);
            var change = y[ofEdge[edge]] * along + flux / along.Dot(along) * along.Clockwise;
            velocities[edge] += change;
            largest = Math.Max(largest, change.Dot(change));
        }

        return Math.Sqrt(largest);
    }

    [MethodImpl(Compile.Inline)]
    private int Unknown(int cell, int local) =>
        local < 3 ? ofVertex[mesh.CellVertices(cell)[local]] : ofEdge[mesh.CellEdges(cell)[local - 3]];

    [MethodImpl(Compile.Inline)]
    private Point Along(int edge) => mesh.Vertices[mesh.EdgeVertices(edge).High] - mesh.Vertices[mesh.EdgeVertices(edge).Low];

    // The result holds the coordinates of the unknowns.
    private double[] Number()
    {
        const int Open = -2;
        var places = new List<double>(2 * (ofVertex.Length + ofEdge.Length));
        int Add(Point place)
        {
            places.AddRange(place.X, place.Y);
            return places.Count / 2 - 1;
        }

        Array.Fill(ofVertex, Open);
        foreach (int[] loop in mesh.BoundaryLoops())
        {
            // The outward normals of a hole point into it, which makes ∮(x − x₀)·ν negative.
            var origin = mesh.Vertices[mesh.EdgeVertices(loop[0]).Low];
            bool isHole = loop.Sum(edge => (mesh.Vertices[mesh.EdgeVertices(edge).Low] - origin).Dot(space.EdgeNormals[edge])) <= 0;
            int unknown = isHole ? Add(origin) : -1;
            foreach (var (low, high) in loop.Select(mesh.EdgeVertices))
                ofVertex[low] = ofVertex[high] = unknown;
        }

        for (int edge = 0; edge < ofEdge.Length; edge++)
        {
            var (low, high) = mesh.EdgeVertices(edge);
            ofVertex[low] = ofVertex[low] == Open ? Add(mesh.Vertices[low]) : ofVertex[low];
            ofEdge[edge] = mesh.IsBoundary(edge) ? -1 : Add(mesh.EdgeMidpoint(edge));
            ofVertex[high] = ofVertex[high] == Open ? Add(mesh.Vertices[high]) : ofVertex[high];
        }

        return [.. places];
    }
}
