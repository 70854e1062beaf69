using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Primal.Boundaries;

namespace Stokesmith.Estimators.Layers;

/// <summary>
/// A reaction σ confines the viscous stress to layers of thickness δ = √(μ/σ). A cell much wider than that is locked to Darcy's law at
/// every degree, and leaves the shear stress r on its facets unbalanced. The exact flow answers r with a layer that slips by rδ/μ.
/// That changes the squared H¹ seminorm by ∫(r/μ)²δ ds, and a quantity by ∫r·r*·δ/μ ds, with the same r* of its dual solution.
/// A quadratic drag adds its stiffness along the flow, 2β|u|, to σ.
/// </summary>
internal sealed class PorousLayers : ILayers
{
    private readonly FlowProblem problem;
    private readonly PrimalField flow;
    private readonly Mesh mesh;
    private readonly CellLayer[] cells;

    // These are the facets of locked cells on which the velocity is not given.
    private readonly List<int> facets = [];

    /// <param name="differences">|ũ − u_h|₁ on each cell.</param>
    public PorousLayers(FlowProblem problem, PrimalField enriched, double[] differences)
    {
        this.problem = problem;
        flow = enriched;
        mesh = enriched.Mesh;
        bool varies = Array.Exists(problem.Coefficients, data => data.VariesInCells);
        var rule = varies ? RimRule.OnCell(mesh.Reference) : Quadrature.OnCell(mesh.Reference, 2);
        cells = mesh.Share.Map(() => enriched.Probe(rule), Survey);

        var squares = new double[mesh.CellCount];
        for (int facet = 0; facet < mesh.FacetCount; facet++)
        {
            int first = mesh.FacetCells(facet).First, second = mesh.Across(first, facet).Cell;
            if (mesh.Partner(facet) > facet || (!cells[first].IsLocked && (second < 0 || !cells[second].IsLocked)))
                continue;
            if (second >= 0 || problem.ConditionOn(mesh, facet) is { FixesTangent: false, Kind: not BoundaryKind.Axis })
                facets.Add(facet);
            else if (!problem.Frame.IsOnAxis(mesh, facet))
                squares[first] += differences[first] * differences[first] * WallLayerRatio(first, facet);
        }

        double[] slips = Integrate(enriched, (stress, _, viscosity) => stress.Dot(stress) / (viscosity * viscosity));
        VelocityErrors = [.. squares.Zip(slips, (wall, slip) => Math.Sqrt(wall + slip))];
    }

    public double[] VelocityErrors { get; }

    public double[] Weigh(PrimalField dual) => Integrate(dual, (stress, dualStress, viscosity) => stress.Dot(dualStress) / viscosity);

    private CellLayer Survey(PrimalProbe probe, int cell)
    {
        probe.MoveTo(cell);
        var reaction = problem.Reaction.In(mesh, cell);
        var beta = problem.QuadraticDrag?.Coefficient.In(mesh, cell);
        double height = mesh.LeastHeight(cell), drag = 0, area = 0, depth = 0, viscosity = 0, speed = 0;
        for (int q = 0; q < probe.Count && beta is not null; q++)
            speed = Math.Max(speed, probe.Velocity(q).Length);
        for (int q = 0; q < probe.Count; q++)
        {
            double weight = probe.Map.Weights[q], local = problem.Fluid.ViscosityAt(probe[q]);
            var position = probe.Map.Positions[q];
            double thickness = Math.Sqrt(local / Math.Abs(reaction.At(position) + 2 * speed * (beta?.At(position) ?? 0)));
            drag += weight / (thickness * thickness);
            area += weight;
            depth += weight * Math.Min(thickness, height);
            viscosity += weight * Math.Log(local);
        }

        double meanThickness = Math.Sqrt(area / drag);
        double followed = TrustMargins.ThinLayers.ThicknessesPerSquaredDegree * flow.Degree * flow.Degree;
        bool isLocked = mesh.Size(cell) > followed * meanThickness;
        return new CellLayer(isLocked, depth / area, meanThickness, Math.Exp(viscosity / area));
    }

    // Where the velocity falls by U at a wall, the layer's squared seminorm is U²/(2δ) per length, while that of the difference of two
    // degrees is about k²U²/(2h). The ratio of the two is h/(k²δ).
    private double WallLayerRatio(int cell, int facet)
    {
        double height = mesh.Dimension * mesh.Measure(cell) / mesh.FacetMeasure(facet);
        return height / (flow.Degree * flow.Degree * cells[cell].Thickness);
    }

    // Integrates δ·integrand(r, r*, μ) along each facet, and adds it to the cell that holds the layer, which is the one with more drag.
    private double[] Integrate(PrimalField dual, Func<Point, Point, double, double> integrand)
    {
        var integrals = new double[facets.Count];
        var owners = new int[facets.Count];
        Workers.For(facets.Count, () => new ShearJumps(problem, flow, dual), (jumps, i) =>
        {
            int first = mesh.FacetCells(facets[i]).First, second = mesh.Across(first, facets[i]).Cell;
            owners[i] = second >= 0 && cells[second].Depth < cells[first].Depth ? second : first;
            var layer = cells[owners[i]];
            jumps.MoveTo(facets[i]);
            for (int q = 0; q < jumps.Points.Count; q++)
            {
                var (stress, dualStress) = jumps.At(q);
                integrals[i] += jumps.Points.Weights[q] * layer.Depth * integrand(stress, dualStress, layer.Viscosity);
            }
        });

        var byCell = new double[mesh.CellCount];
        for (int i = 0; i < integrals.Length; i++)
            byCell[owners[i]] += integrals[i];
        return byCell;
    }

    /// <param name="Depth">The mean of δ, capped by the cell's height. In a cell that an interface cuts, the open part sets it.</param>
    /// <param name="Thickness">δ for the mean of σ/μ.</param>
    private readonly record struct CellLayer(bool IsLocked, double Depth, double Thickness, double Viscosity);

    /// <summary>The unbalanced shear stress of a flow and of a dual solution on one facet at a time.</summary>
    private sealed class ShearJumps
    {
        private readonly FlowProblem problem;
        private readonly FacetProbe flow, dual;
        private readonly Momentum momentum;
        private BoundaryCondition? condition;

        public ShearJumps(FlowProblem problem, PrimalField flow, PrimalField dual)
        {
            this.problem = problem;
            momentum = new Momentum(problem, Stage.Steady());
            Points = new FacetPoints(flow.Geometry, 2 * flow.Degree);
            this.flow = new FacetProbe(flow, Points);
            this.dual = new FacetProbe(dual, Points);
        }

        public FacetPoints Points { get; }

        public void MoveTo(int facet)
        {
            Points.MoveTo(facet);
            flow.Update();
            dual.Update();
            condition = Points.Far is null ? problem.ConditionOn(Points.Near.Mesh, facet) : null;
        }

        public (Point Flow, Point Dual) At(int q)
        {
            var near = Shear(flow.Near, dual.Near, q);
            var far = flow.Far is null ? Outside(q) : Shear(flow.Far, dual.Far!, q);
            return (near.Flow - far.Flow, near.Dual - far.Dual);
        }

        // The shear stress that the boundary's condition asks for.
        private (Point Flow, Point Dual) Outside(int q)
        {
            Point normal = Points.Normal(q), velocity = flow.Near.Velocity(q), stress = condition!.Traction.At(Points.Near.Positions[q]);
            var drag = !BoundaryDrag.Acts(condition) ? default
                : BoundaryDrag.Derivative(momentum, condition, velocity, problem.Fluid.Local(Points.Near, q), normal, isFrozen: true);
            Point Along(Point vector) => vector - vector.Dot(normal) * normal;
            return (Along(stress - drag * velocity), Along(-(drag * dual.Near.Velocity(q))));
        }

        // The tangential part of the viscous traction, with the first cell's normal on both sides.
        private (Point Flow, Point Dual) Shear(PrimalProbe flowSide, PrimalProbe dualSide, int q)
        {
            var normal = Points.Normal(q);
            Point Rate(Tensor gradient)
            {
                var rate = (condition?.Kind == BoundaryKind.Outlet ? gradient : gradient + gradient.Transposed) * normal;
                return rate - rate.Dot(normal) * normal;
            }

            double viscosity = problem.Fluid.ViscosityAt(flowSide[q]);
            return (viscosity * Rate(flowSide.Gradient(q)), viscosity * Rate(dualSide.Gradient(q)));
        }
    }
}
