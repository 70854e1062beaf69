using System.Runtime.CompilerServices;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Shapes;

/// <summary>
/// A continuous nodal element on a reference cell: shape function i is 1 at node i and 0 at the others. The nodes come entity by entity,
/// from the vertices to the interior. On the rim, which is all but the interior, they are ordered as <see cref="SimplexLattice"/> is.
/// </summary>
internal abstract class Element
{
    private readonly ConditionalWeakTable<Quadrature, Tabulation> tabulations = [];
    private readonly int[] nodesPerEntity;
    private readonly (int Dimension, int Entity)[] homes;
    private readonly int[]?[] rimOrders, sideNodes;

    protected Element(ReferenceCell cell, int degree, int highestDegree, Point[] nodes)
    {
        Reference = cell;
        Degree = degree;
        HighestDegree = highestDegree;
        NodeRule = Quadrature.At(nodes);
        rimOrders = new int[1 << cell.EdgeCount][];
        sideNodes = new int[cell.FacetCount][];
        nodesPerEntity = new int[cell.Dimension + 1];
        homes = new (int, int)[nodes.Length];
        for (int dimension = 0, node = 0; dimension <= cell.Dimension; dimension++)
        {
            nodesPerEntity[dimension] = dimension < cell.Dimension ? SimplexLattice.Inner(dimension + 1, degree).Count : Count - node;
            for (int i = 0; i < cell.Entities(dimension).Length * nodesPerEntity[dimension]; i++)
                homes[node++] = (dimension, i / nodesPerEntity[dimension]);
        }
    }

    public ReferenceCell Reference { get; }

    /// <summary>The degree of the complete polynomials that it holds.</summary>
    public int Degree { get; }

    /// <summary>The highest degree of a shape function, in the sense of the rules of <see cref="Quadrature"/>.</summary>
    public int HighestDegree { get; }

    public Point[] Nodes => NodeRule.Points;

    public Quadrature NodeRule { get; }

    public int Count => NodeRule.Count;

    public int InteriorCount => nodesPerEntity[^1];

    /// <summary>The number of nodes on the cell's boundary.</summary>
    public int RimCount => Count - InteriorCount;

    /// <summary>P_k on simplices, Q_k on parallelograms.</summary>
    public static Element Lagrange(ReferenceCell cell, int degree) =>
        cell.IsSimplex ? LagrangeSimplex.Of(cell, degree) : LagrangeSquare.Of(degree);

    /// <summary>All shape functions at a reference point, with reference derivatives.</summary>
    public abstract void Evaluate(Point reference, Span<Jet> shapes);

    public Tabulation Tabulate(Quadrature rule) =>
        tabulations.TryGetValue(rule, out var table) ? table : tabulations.GetValue(rule, key => new Tabulation(this, key));

    /// <summary>The number of nodes inside each entity of this dimension.</summary>
    public int NodesPerEntity(int dimension) => nodesPerEntity[dimension];

    /// <summary>The entity of the reference cell inside which a node lies.</summary>
    public (int Dimension, int Entity) Home(int node) => homes[node];

    /// <summary>The nodes on a side, with those on its vertices and edges. All other shape functions vanish there.</summary>
    public int[] SideNodes(int side) => sideNodes[side] ??= FindSideNodes(side);

    /// <summary>Entry q·m + j is the shape function of the j-th of the m <see cref="SideNodes"/> at point q.</summary>
    public double[] SideValues(int side, ReadOnlySpan<Point> points)
    {
        int[] nodes = SideNodes(side);
        var values = new double[points.Length * nodes.Length];
        Span<Jet> shapes = stackalloc Jet[Count];
        for (int q = 0; q < points.Length; q++)
        {
            Evaluate(points[q], shapes);
            for (int j = 0; j < nodes.Length; j++)
                values[q * nodes.Length + j] = shapes[nodes[j]].Value;
        }

        return values;
    }

    /// <summary>Node j of an edge, from 0 at its first vertex to <see cref="Degree"/> at its second.</summary>
    public int EdgeNode(int edge, int j) =>
        j == 0 ? Reference.Entities(1)[edge][0]
        : j == Degree ? Reference.Entities(1)[edge][1]
        : Reference.VertexCount + edge * nodesPerEntity[1] + j - 1;

    /// <summary>
    /// The nodes of the rim, entity by entity, and inside each in the order on which all cells around it agree: that of the lattice
    /// over its vertices in ascending order.
    /// </summary>
    /// <param name="orientation">The cell's <see cref="ReferenceCell.Orientation"/>.</param>
    public int[] RimOrder(int orientation) => rimOrders[orientation] ??= OrderRim(orientation);

    private int[] FindSideNodes(int side)
    {
        var nodes = new List<int>();
        for (int node = 0; node < RimCount; node++)
        {
            var (dimension, entity) = homes[node];
            if (!Reference.Entities(dimension)[entity].AsSpan().ContainsAnyExcept(Reference.Facet(side)))
                nodes.Add(node);
        }

        return [.. nodes];
    }

    private int[] OrderRim(int orientation)
    {
        var order = new int[RimCount];
        for (int dimension = 0, first = 0; dimension < Reference.Dimension; dimension++)
        {
            var lattice = SimplexLattice.Inner(dimension + 1, Degree);
            foreach (int[] entity in Reference.Entities(dimension))
            {
                int[] ranks = Reference.Ranks(entity, orientation), sorted = new int[entity.Length];
                for (int j = 0; j < lattice.Count; j++)
                {
                    for (int i = 0; i < ranks.Length; i++)
                        sorted[ranks[i]] = lattice[j][i];
                    order[first + lattice.FindIndex(point => point.AsSpan().SequenceEqual(sorted))] = first + j;
                }

                first += lattice.Count;
            }
        }

        return order;
    }
}
