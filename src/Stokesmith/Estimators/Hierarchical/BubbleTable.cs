using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Estimators.Hierarchical;

/// <summary>A side's bubble at one point, as a function of the barycentric coordinates of the side's corners.</summary>
/// <param name="Gradient">In reference coordinates.</param>
/// <param name="Slope">The sum of its derivatives by those coordinates.</param>
/// <param name="Depth">The barycentric coordinate of the corner opposite.</param>
internal readonly record struct SideBubble(double Value, Point Gradient, double Slope, double Depth);

/// <summary>The bubbles of a simplex and of its sides at a rule's points. That of m corners is mᵐ·Πλ_i, which peaks at 1.</summary>
internal sealed class BubbleTable
{
    private readonly ReferenceCell cell;
    private readonly Point[] medians, depthGradients;

    public BubbleTable(ReferenceCell cell, Quadrature rule)
    {
        this.cell = cell;
        Rule = rule;
        OfCell = Array.ConvertAll(rule.Points, point => Bubble(cell, cell.Entities(cell.Dimension)[0], point));
        OfSides = new SideBubble[cell.FacetCount][];
        medians = new Point[cell.FacetCount];
        depthGradients = new Point[cell.FacetCount];
        for (int side = 0; side < cell.FacetCount; side++)
        {
            int[] corners = cell.Facet(side);
            int opposite = Enumerable.Range(0, cell.VertexCount).First(vertex => !corners.Contains(vertex));
            foreach (int corner in corners)
                medians[side] += (cell.Vertices[corner] - cell.Vertices[opposite]) / corners.Length;
            depthGradients[side] = -cell.Normal(side);
            OfSides[side] = Array.ConvertAll(rule.Points, point => OnSide(side, point));
        }
    }

    public Quadrature Rule { get; }

    public Jet[] OfCell { get; }

    /// <summary>By side and point.</summary>
    public SideBubble[][] OfSides { get; }

    /// <summary>The bubble of the entity that has these corners.</summary>
    public static Jet Bubble(ReferenceCell cell, int[] corners, Point reference)
    {
        Span<Jet> lambda = stackalloc Jet[cell.VertexCount];
        LagrangeSimplex.Barycentric(reference, lambda);
        Jet product = Math.Pow(corners.Length, corners.Length);
        foreach (int corner in corners)
            product *= lambda[corner];
        return product;
    }

    /// <summary>The vector from the corner opposite a side to the side's centre.</summary>
    public Point Median(int side) => medians[side];

    /// <summary>The gradient of <see cref="SideBubble.Depth"/>.</summary>
    public Point DepthGradient(int side) => depthGradients[side];

    /// <summary>Where the parallel to the median through each point meets the side.</summary>
    public Point[] Feet(int side) => Array.ConvertAll(Rule.Points, point => point + cell.Clearance(side, point) * medians[side]);

    // Along the median each coordinate of the side's d corners grows by 1/d.
    private SideBubble OnSide(int side, Point point)
    {
        var bubble = Bubble(cell, cell.Facet(side), point);
        return new(bubble.Value, bubble.Gradient, cell.Dimension * bubble.Gradient.Dot(medians[side]), cell.Clearance(side, point));
    }
}
