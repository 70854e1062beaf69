using Stokesmith.Elements;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Estimators;

/// <summary>
/// The edge residuals R_F = −(S₁n₁ + S₂n₂) of the viscous stress S, at Gauss points that run along the edge's first cell.
/// On an outlet R_F is minus the defect of its condition, on a slip wall the tangential part of that, and elsewhere on the boundary zero.
/// </summary>
internal sealed class HierarchicalJumps
{
    // A jump this small beside the largest stress is rounding. Its bubble would point anywhere, and still pick up the cell residual.
    private const double Noise = 1e-10;

    private readonly Point[] jumps;
    private readonly double[] loads, sizes;
    private readonly double floor;

    public HierarchicalJumps(FlowProblem problem, PrimalField field, double blend)
    {
        var (mesh, fluid) = (field.Mesh, problem.Fluid);
        int degree = 2 * Math.Max(field.VelocityElement.Degree - 1, field.PressureElement.Degree) + 2;
        double[] places = Places = Array.ConvertAll(Quadrature.OnSide(3, 0, degree).Points, point => point.X);
        (jumps, loads, sizes) = (new Point[mesh.EdgeCount * places.Length], new double[mesh.EdgeCount], new double[mesh.EdgeCount]);
        var stresses = new double[mesh.EdgeCount];
        PrimalProbe[] Probes() => [.. Enumerable.Range(0, 3).Select(side => field.Probe(Quadrature.OnSide(3, side, degree)))];
        Tensor Stress(Tensor gradient) => fluid.Blended(gradient, blend).Viscosity * fluid.Deformation(gradient);
        Workers.For(mesh.EdgeCount, () => (Near: Probes(), Far: Probes()), (probes, edge) =>
        {
            var (first, second) = mesh.EdgeCells(edge);
            var condition = second < 0 ? problem.ConditionOn(mesh, edge) : null;
            if (condition is { FixesVelocity: true })
                return;
            var (near, far) = (probes.Near[mesh.SideOf(first, edge)], second < 0 ? null : probes.Far[mesh.SideOf(second, edge)]);
            near.MoveTo(first);
            far?.MoveTo(second);
            for (int g = 0; g < places.Length; g++)
            {
                var (flow, tangent) = (near[g], near.Map.Tangents[g]);
                var stress = Stress(flow.Gradient);
                var jump = condition is null
                    ? (Stress(far![places.Length - 1 - g].Gradient) - stress) * tangent.Clockwise
                    : -NaturalTerms.Defect(fluid, condition, flow, tangent, blend);
                jump = jumps[edge * places.Length + g] = condition is { Kind: BoundaryKind.Slip } ? jump.Dot(tangent) * tangent : jump;
                loads[edge] += near.Map.Weights[g] * 4 * places[g] * (1 - places[g]) * jump.Dot(jump);
                (sizes[edge], stresses[edge]) = (Math.Max(sizes[edge], jump.Length), Math.Max(stresses[edge], stress.NormSquared));
            }
        }, 256);
        floor = Noise * Math.Sqrt(stresses.Max());
    }

    /// <summary>The Gauss points, as fractions of an edge.</summary>
    public double[] Places { get; }

    /// <summary>R_F at the Gauss points; empty if it vanishes.</summary>
    public ReadOnlySpan<Point> On(int edge) => sizes[edge] > floor ? jumps.AsSpan(edge * Places.Length, Places.Length) : [];

    /// <summary>∫_F b|R_F|² with the edge's bubble b.</summary>
    public double Load(int edge) => loads[edge];

    /// <summary>The weight of Gauss point g in the polynomial through all of them, at the fraction s.</summary>
    public double Weight(int g, double s)
    {
        double weight = 1;
        for (int other = 0; other < Places.Length; other++)
            weight *= other == g ? 1 : (s - Places[other]) / (Places[g] - Places[other]);
        return weight;
    }
}
