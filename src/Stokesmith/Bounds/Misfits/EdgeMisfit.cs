using Stokesmith.Flows.Boundaries;

namespace Stokesmith.Bounds.Misfits;

/// <summary>
/// Bounds of m = g − u_h on an edge with the given velocity g. It is the sum of two polynomials of the element's degree, known by the size
/// of their values at the nodes, and a rest.
/// </summary>
/// <param name="Rounding">The nodal values of the polynomial that rounding explains.</param>
/// <param name="Nodal">Those of the other.</param>
/// <param name="Rest">The size of the rest.</param>
/// <param name="RestSlope">That of its derivative with respect to t, which runs from −1 to 1 along the edge.</param>
internal sealed record EdgeMisfit(BoundarySide Side, double Rounding, double Nodal, double Rest = 0, double RestSlope = 0)
{
    // This is larger than the Lebesgue constant of the Lobatto points of every element, which is 2.05 at the degree 8.
    private const double Lebesgue = 2.2;

    /// <summary>Bounds |m|.</summary>
    public double Size => Lebesgue * Rounding + Height;

    /// <summary>Bounds |m|, less the rounding.</summary>
    public double Height => Lebesgue * Nodal + Rest;

    /// <summary>Bounds |∫m·n|. The Lobatto rule has positive weights, and is exact for the polynomials.</summary>
    public double Flux => (Rounding + Nodal + Rest) * Side.Mesh.EdgeLength(Side.Facet);

    /// <summary>Bounds the edge's length times the derivative of m, less the rounding, by Markov's inequality.</summary>
    public double Slope(int degree) => 2 * (degree * degree * Lebesgue * Nodal + RestSlope);
}
