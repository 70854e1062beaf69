using System.Runtime.CompilerServices;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>
/// A continuous nodal element on a reference cell. Its nodes are the corners, then those of each side from its first corner on,
/// then the interior ones; shape function i is 1 at node i and 0 at the others.
/// </summary>
internal abstract class Element(int corners, int order, int degree, Point[] nodes)
{
    private readonly ConditionalWeakTable<Quadrature, Tabulation> tabulations = [];

    public int Corners => corners;

    /// <summary>The degree of the complete polynomials that it holds.</summary>
    public int Degree => order;

    /// <summary>The highest degree of a shape function, in the sense of <see cref="Quadrature.OnCell"/>.</summary>
    public int HighestDegree => degree;

    public Point[] Nodes => NodeRule.Points;

    public Quadrature NodeRule { get; } = Quadrature.At(nodes);

    public int Count => NodeRule.Count;

    public int PerSide => order - 1;

    /// <summary>The number of nodes on the cell's boundary.</summary>
    public int RimCount => corners * order;

    public int InteriorCount => Count - RimCount;

    /// <summary>P_k on triangles, Q_k on parallelograms.</summary>
    public static Element Lagrange(int corners, int degree) => corners == 3 ? LagrangeTriangle.Of(degree) : LagrangeSquare.Of(degree);

    /// <summary>All shape functions at a reference point, with reference derivatives.</summary>
    public abstract void Evaluate(Point reference, Span<Jet> shapes);

    public Tabulation Tabulate(Quadrature rule) =>
        tabulations.TryGetValue(rule, out var table) ? table : tabulations.GetValue(rule, key => new Tabulation(this, key));

    /// <summary>Node j of a side, from 0 at its first corner to <see cref="Degree"/> at the next.</summary>
    public int SideNode(int side, int j) => j == 0 ? side : j == order ? (side + 1) % corners : corners + side * PerSide + j - 1;
}
