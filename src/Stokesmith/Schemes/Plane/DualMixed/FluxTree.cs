using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>A spanning tree of the triangles of each part. It takes the longest edges, so that no large flux crosses a tiny one.</summary>
internal sealed class FluxTree
{
    private readonly CrouzeixRaviart space;

    // This lists every cell but the roots, each after its parent.
    private readonly List<(int Cell, int Parent, int Edge)> branches;

    public FluxTree(CrouzeixRaviart space)
    {
        var mesh = space.Mesh;
        this.space = space;
        branches = new(mesh.CellCount);
        Parts = new int[mesh.CellCount];
        Array.Fill(Parts, -1);
        for (int root = 0; root < mesh.CellCount; root++)
        {
            if (Parts[root] < 0)
                Grow(root, PartCount++);
        }
    }

    public int PartCount { get; }

    /// <summary>The part of each cell.</summary>
    public int[] Parts { get; }

    /// <summary>Changes normal velocities so that each cell's outflow falls by its excess, which is passed on towards the root.</summary>
    public void Drain(double[] excess, Span<PlanePoint> velocities)
    {
        for (int i = branches.Count - 1; i >= 0; i--)
        {
            var (cell, parent, edge) = branches[i];
            velocities[edge] -= excess[cell] * Reciprocal(cell, edge);
            excess[parent] += excess[cell];
        }
    }

    /// <summary>The pressures, zero at the roots, whose jumps balance a force on each edge: (p_T′ − p_T)·|e|ν = force.</summary>
    public void Balance(ReadOnlySpan<PlanePoint> forces, Span<double> pressures)
    {
        foreach (var (cell, parent, edge) in branches)
            pressures[cell] = pressures[parent] - Reciprocal(cell, edge).Dot(forces[edge]);
    }

    /// <summary>The mean over each part, from the integrals over the cells.</summary>
    public double[] Means(Func<int, double> integral)
    {
        var sums = new double[PartCount];
        var areas = new double[PartCount];
        for (int cell = 0; cell < Parts.Length; cell++)
        {
            sums[Parts[cell]] += integral(cell);
            areas[Parts[cell]] += space.Areas[cell];
        }

        return [.. sums.Select((sum, part) => sum / areas[part])];
    }

    // This is ν/|e|, with the normal ν pointing out of the cell.
    [MethodImpl(Compile.Inline)]
    private Point Reciprocal(int cell, int edge)
    {
        Point normal = space.EdgeNormals[edge];
        return (space.Mesh.FacetCells(edge).First == cell ? 1 : -1) / normal.Dot(normal) * normal;
    }

    // This is Prim's algorithm. Among edges of one binary order of length it goes breadth first, which keeps the paths short.
    private void Grow(int root, int part)
    {
        var mesh = space.Mesh;
        var open = new PriorityQueue<int, long>();
        var order = 0L;
        for (int cell = root; ;)
        {
            Parts[cell] = part;
            for (int side = 0; side < 3; side++)
            {
                Point normal = space.SideNormals[3 * cell + side];
                if (mesh.Neighbour(cell, side) is >= 0 and var next && Parts[next] < 0)
                    open.Enqueue(3 * cell + side, ((long)-Math.ILogB(normal.Length) << 32) + order++);
            }

            int slot;
            do
            {
                if (!open.TryDequeue(out slot, out _))
                    return;
            }
            while (Parts[cell = mesh.Neighbour(slot / 3, slot % 3)] >= 0);
            branches.Add((cell, slot / 3, mesh.CellEdges(slot / 3)[slot % 3]));
        }
    }
}
