using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Elements.Values;

/// <summary>
/// Gauss points on one facet at a time, as the cells on both sides see them: point q of <see cref="Near"/> and point q of
/// <see cref="Far"/> are the same place. Each thread needs its own.
/// </summary>
internal sealed class FacetPoints
{
    private readonly MeshGeometry geometry;
    private readonly Mesh mesh;
    private readonly int degree;

    // By side, and the far ones also by turn. Each is made on first use.
    private readonly CellPoints?[] nearSides, farSides;

    /// <param name="degree">The degree of the polynomials that the rule integrates exactly.</param>
    public FacetPoints(MeshGeometry geometry, int degree)
    {
        this.geometry = geometry;
        this.degree = degree;
        mesh = geometry.Mesh;
        nearSides = new CellPoints?[mesh.Reference.FacetCount];
        farSides = new CellPoints?[mesh.Reference.FacetCount * mesh.Dimension];
        Near = NearSide(0);
    }

    /// <summary>The points in the facet's first cell.</summary>
    public CellPoints Near { get; private set; }

    /// <summary>The points in the cell across it, which on a periodic boundary is the partner's; null on any other boundary.</summary>
    public CellPoints? Far { get; private set; }

    public int Count => Near.Count;

    /// <summary>Weights of length or of area.</summary>
    public double[] Weights => Near.Weights;

    /// <summary>The unit normal that points out of the first cell.</summary>
    public Point Normal(int q) => Near.Normal(q);

    public void MoveTo(int facet)
    {
        int first = mesh.FacetCells(facet).First, side = mesh.SideOf(first, facet);
        int start = mesh.CellVertices(first)[mesh.Reference.Facet(side)[0]];
        var (second, farSide) = mesh.Across(first, facet);
        Near = NearSide(side);
        Near.MoveTo(first);
        Far = second < 0 ? null : FarSide(second, farSide, mesh.Partner(facet) < 0 ? start : mesh.Periodicity!.Image(facet, start));
        Far?.MoveTo(second);
    }

    private CellPoints NearSide(int side) => nearSides[side] ??= new CellPoints(geometry, Quadrature.OnSide(mesh.Reference, side, degree));

    private CellPoints FarSide(int cell, int side, int firstVertex)
    {
        int turn = Array.IndexOf(mesh.Reference.Facet(side), mesh.CellVertices(cell).IndexOf(firstVertex));
        return farSides[side * mesh.Dimension + turn] ??= new CellPoints(geometry, Quadrature.Across(mesh.Reference, side, turn, degree));
    }
}
