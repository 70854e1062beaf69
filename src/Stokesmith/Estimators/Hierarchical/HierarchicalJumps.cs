using Stokesmith.Elements.Shapes;
using Stokesmith.Estimators.Residual;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Hierarchical;

/// <summary>R_F, which is minus the <see cref="FacetResidual"/>, at the Gauss points of all facets.</summary>
internal sealed class HierarchicalJumps
{
    // A jump this small beside the largest stress is rounding. Its bubble would point anywhere, and still pick up the cell residual.
    private const double Noise = 1e-10;

    private readonly Point[] jumps;
    private readonly double[] loads, sizes;
    private readonly double floor;

    public HierarchicalJumps(FlowProblem problem, PrimalField field, double blend)
    {
        var mesh = field.Mesh;
        int degree = 2 * Math.Max(field.VelocityElement.HighestDegree - 1, field.PressureElement.HighestDegree) + 2;
        double[] places = Places = Array.ConvertAll(Quadrature.OnSide(ReferenceCell.Triangle, 0, degree).Points, point => point.X);
        jumps = new Point[mesh.FacetCount * places.Length];
        loads = new double[mesh.FacetCount];
        sizes = new double[mesh.FacetCount];
        var stresses = new double[mesh.FacetCount];
        Workers.For(mesh.FacetCount, () => new FacetResidual(problem, field, blend, degree), (residual, facet) =>
        {
            if (!residual.MoveTo(facet))
                return;
            for (int g = 0; g < places.Length; g++)
            {
                var jump = jumps[facet * places.Length + g] = -residual.At(g);
                loads[facet] += residual.Points.Weights[g] * 4 * places[g] * (1 - places[g]) * jump.Dot(jump);
                sizes[facet] = Math.Max(sizes[facet], jump.Length);
                stresses[facet] = Math.Max(stresses[facet], residual.Stress(g).NormSquared);
            }
        }, 256);
        floor = Noise * Math.Sqrt(stresses.Max());
    }

    /// <summary>The Gauss points, as fractions of a facet.</summary>
    public double[] Places { get; }

    /// <summary>R_F at the Gauss points; empty if it vanishes.</summary>
    public ReadOnlySpan<Point> On(int facet) => sizes[facet] > floor ? jumps.AsSpan(facet * Places.Length, Places.Length) : [];

    /// <summary>∫_F b|R_F|² with the facet's bubble b.</summary>
    public double Load(int facet) => loads[facet];

    /// <summary>The weight of Gauss point g in the polynomial through all of them, at the fraction s.</summary>
    public double Weight(int g, double s)
    {
        double weight = 1;
        for (int other = 0; other < Places.Length; other++)
            weight *= other == g ? 1 : (s - Places[other]) / (Places[g] - Places[other]);
        return weight;
    }
}
