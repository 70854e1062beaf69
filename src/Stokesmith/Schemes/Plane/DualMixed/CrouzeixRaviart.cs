using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Plane;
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
        SideNormals = new PlanePoint[3 * mesh.CellCount];
        EdgeNormals = new PlanePoint[mesh.EdgeCount];
        Workers.For(mesh.CellCount, cell =>
        {
            Areas[cell] = mesh.Measure(cell);
            for (int side = 0; side < 3; side++)
            {
                var normal = SideNormals[3 * cell + side] = mesh.SideNormal(cell, side);
                int edge = mesh.CellEdges(cell)[side];
                if (mesh.FacetCells(edge).First == cell)
                    EdgeNormals[edge] = normal;
            }
        }, Grain);
    }

    public Mesh Mesh { get; }

    public double[] Areas { get; }

    /// <summary>|e|ν for the three sides of each cell.</summary>
    public PlanePoint[] SideNormals { get; }

    /// <summary>|e|ν, out of the edge's first cell.</summary>
    public PlanePoint[] EdgeNormals { get; }

    public int Size => 2 * Mesh.EdgeCount + Mesh.CellCount;

    [MethodImpl(Compile.Inline)]
    public Span<PlanePoint> Velocities(double[] vector) => MemoryMarshal.Cast<double, PlanePoint>(vector.AsSpan(0, 2 * EdgeNormals.Length));

    [MethodImpl(Compile.Inline)]
    public Span<double> Pressures(double[] vector) => vector.AsSpan(2 * EdgeNormals.Length);

    public Point Centroid(int cell) => (Mesh.Corner(cell, 0) + Mesh.Corner(cell, 1) + Mesh.Corner(cell, 2)) / 3;

    /// <summary>∇w = Σ w_e ⊗ |e|ν/|T|. The normals add up to zero, so a uniform velocity is taken out first.</summary>
    public PlaneTensor Gradient(int cell, double[] vector)
    {
        var edges = Mesh.CellEdges(cell);
        var w = Velocities(vector);
        Point uniform = w[edges[0]];
        return 1 / Areas[cell] * (PlaneTensor.Outer(w[edges[1]] - uniform, SideNormals[3 * cell + 1])
            + PlaneTensor.Outer(w[edges[2]] - uniform, SideNormals[3 * cell + 2]));
    }

    /// <summary>Σ |T|·S_T : ∇v for the shape functions v of the inner edges, which is the jump of S·|e|ν. All else becomes zero.</summary>
    public double[] Test(PlaneTensor[] stresses)
    {
        var vector = new double[Size];
        Workers.For(Mesh.EdgeCount, edge => Velocities(vector)[edge] = Jump(stresses, edge), Grain);
        return vector;
    }

    /// <summary>That for one edge.</summary>
    [MethodImpl(Compile.Inline)]
    public Point Jump(PlaneTensor[] stresses, int edge) => Mesh.FacetCells(edge) is (var first, >= 0 and var second)
        ? (stresses[first] - stresses[second]) * EdgeNormals[edge]
        : default;
}
