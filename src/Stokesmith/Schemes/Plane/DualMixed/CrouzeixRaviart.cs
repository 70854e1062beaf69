using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>
/// Piecewise linear velocities w, given at the edges' midpoints. A vector holds them first, and then a pressure per cell.
/// </summary>
internal sealed class CrouzeixRaviart
{
    public const int Grain = 2048;

    public CrouzeixRaviart(Mesh mesh)
    {
        Mesh = mesh;
        Areas = new double[mesh.CellCount];
        SideNormals = new Point[3 * mesh.CellCount];
        EdgeNormals = new Point[mesh.EdgeCount];
        Workers.For(mesh.CellCount, cell =>
        {
            Areas[cell] = mesh.Area(cell);
            for (int side = 0; side < 3; side++)
            {
                var normal = SideNormals[3 * cell + side] = mesh.SideNormal(cell, side);
                int edge = mesh.CellEdges(cell)[side];
                if (mesh.EdgeCells(edge).First == cell)
                    EdgeNormals[edge] = normal;
            }
        }, Grain);
    }

    public Mesh Mesh { get; }

    public double[] Areas { get; }

    /// <summary>|e|ν for the three sides of each cell.</summary>
    public Point[] SideNormals { get; }

    /// <summary>|e|ν, out of the edge's first cell.</summary>
    public Point[] EdgeNormals { get; }

    public int Size => 2 * Mesh.EdgeCount + Mesh.CellCount;

    [MethodImpl(Compile.Inline)]
    public Span<Point> Velocities(double[] vector) => MemoryMarshal.Cast<double, Point>(vector.AsSpan(0, 2 * EdgeNormals.Length));

    [MethodImpl(Compile.Inline)]
    public Span<double> Pressures(double[] vector) => vector.AsSpan(2 * EdgeNormals.Length);

    public Point Centroid(int cell) => (Mesh.Corner(cell, 0) + Mesh.Corner(cell, 1) + Mesh.Corner(cell, 2)) / 3;

    /// <summary>∇w = Σ w_e ⊗ |e|ν/|T|. The normals add up to zero, so a uniform velocity is taken out first.</summary>
    public Tensor Gradient(int cell, double[] vector)
    {
        var edges = Mesh.CellEdges(cell);
        var w = Velocities(vector);
        return 1 / Areas[cell] * (Tensor.Outer(w[edges[1]] - w[edges[0]], SideNormals[3 * cell + 1])
            + Tensor.Outer(w[edges[2]] - w[edges[0]], SideNormals[3 * cell + 2]));
    }

    /// <summary>Σ |T|·S_T : ∇v for the shape functions v of the inner edges, which is the jump of S·|e|ν. All else becomes zero.</summary>
    public double[] Test(Tensor[] stresses)
    {
        var vector = new double[Size];
        Workers.For(Mesh.EdgeCount, edge => Velocities(vector)[edge] = Jump(stresses, edge), Grain);
        return vector;
    }

    /// <summary>That for one edge.</summary>
    [MethodImpl(Compile.Inline)]
    public Point Jump(Tensor[] stresses, int edge) => Mesh.EdgeCells(edge) is (var first, >= 0 and var second)
        ? (stresses[first] - stresses[second]) * EdgeNormals[edge]
        : default;
}
