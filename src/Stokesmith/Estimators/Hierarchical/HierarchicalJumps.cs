using System.Collections.Concurrent;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Estimators.Residual;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Hierarchical;

/// <summary>R_F, which is minus the <see cref="FacetResidual"/>, at the Gauss points of all facets.</summary>
internal sealed class HierarchicalJumps
{
    // A jump this small beside the largest stress is rounding. Its bubble would point anywhere, and still pick up the cell residual.
    private const double Noise = 1e-10;

    private readonly Mesh mesh;
    private readonly Point[] jumps;
    private readonly double[] loads, sizes;
    private readonly double floor;
    private readonly int degree, count;

    // For each facet, its points as its first cell and as its second cell see them.
    private readonly Quadrature?[] rules;
    private readonly ConcurrentDictionary<Quadrature, double[]> extensions = new();

    public HierarchicalJumps(FlowProblem problem, PrimalField field, double blend)
    {
        mesh = field.Mesh;
        degree = 2 * Math.Max(field.VelocityElement.HighestDegree - 1, field.PressureElement.HighestDegree) + 2;
        int[] corners = mesh.Reference.Facet(0);
        double[] bubbles = Array.ConvertAll(
            Quadrature.OnSide(mesh.Reference, 0, degree).Points, point => BubbleTable.Bubble(mesh.Reference, corners, point).Value);
        count = bubbles.Length;
        jumps = new Point[mesh.FacetCount * count];
        loads = new double[mesh.FacetCount];
        sizes = new double[mesh.FacetCount];
        rules = new Quadrature?[2 * mesh.FacetCount];
        var stresses = new double[mesh.FacetCount];
        Workers.For(mesh.FacetCount, () => new FacetResidual(problem, field, blend, degree), (residual, facet) =>
        {
            if (!residual.MoveTo(facet))
                return;
            rules[2 * facet] = residual.Points.Near.Rule;
            rules[2 * facet + 1] = residual.Points.Far?.Rule;
            for (int g = 0; g < count; g++)
            {
                var jump = jumps[facet * count + g] = -residual.At(g);
                loads[facet] += residual.Points.Weights[g] * bubbles[g] * jump.Dot(jump);
                sizes[facet] = Math.Max(sizes[facet], jump.Length);
                stresses[facet] = Math.Max(stresses[facet], residual.Stress(g).NormSquared);
            }
        }, 256);
        floor = Noise * Math.Sqrt(stresses.Max());
    }

    /// <summary>R_F at the Gauss points; empty if it vanishes.</summary>
    public ReadOnlySpan<Point> On(int facet) => sizes[facet] > floor ? jumps.AsSpan(facet * count, count) : [];

    /// <summary>∫_F b|R_F|² with the facet's bubble b.</summary>
    public double Load(int facet) => loads[facet];

    /// <summary>
    /// By point of the table and Gauss point of the facet: the weights that extend R_F into a cell, as a polynomial that is constant along
    /// the lines parallel to the median. The table must be the same in every call.
    /// </summary>
    public double[] Extension(int cell, int side, BubbleTable table)
    {
        int facet = mesh.CellFacets(cell)[side];
        var rule = rules[mesh.FacetCells(facet).First == cell ? 2 * facet : 2 * facet + 1]!;
        return extensions.TryGetValue(rule, out var known) ? known : extensions.GetOrAdd(rule, Project(rule, side, table.Feet(side)));
    }

    // The weights of the rule's points in the L² projection on the side, at each of the feet. On an edge that is the interpolant.
    private double[] Project(Quadrature rule, int side, Point[] feet)
    {
        var element = Element.Lagrange(mesh.Reference, degree / 2);
        int n = element.SideNodes(side).Length;
        double[] projection = RulePoints.Projection(element.SideValues(side, rule.Points), rule.Weights);
        var weights = new double[feet.Length * count];
        Dense.Multiply(new(element.SideValues(side, feet), feet.Length, n), new(projection, n, count), new(weights, feet.Length, count));
        return weights;
    }
}
