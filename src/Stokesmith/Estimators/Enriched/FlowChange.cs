using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Enriched;

/// <summary>
/// How far a better flow is from a solution, as a fraction of the flow, in one norm of velocity and pressure:
/// ‖(u, p)‖² = ∫ |∇u|² + (σ/μ + 1/ℓ²)(|u|² + |v|²). Here ℓ is the width of a channel with the domain's area and perimeter,
/// and v = (∇p − f)/(12μ/ℓ² + ρU/ℓ + σ) is the speed at which the pressure would drive the fluid, with a constant force f taken out.
/// </summary>
/// <remarks>
/// The norm is positive for a uniform flow and for a fluid that a pressure holds at rest, and follows Darcy's law in a porous medium.
/// Near a singular point one more degree changes the flow alike on every mesh, so such cells count less.
/// </remarks>
internal sealed class FlowChange
{
    private readonly FlowProblem problem;
    private readonly double width, inertialDrag;
    private readonly Point constantForce;

    private FlowChange(Solution solution)
    {
        var mesh = solution.Mesh;
        problem = solution.Problem;
        double perimeter = 0;
        foreach (int facet in mesh.BoundaryFacets)
            perimeter += mesh.FacetMeasure(facet);
        width = 2 * mesh.TotalMeasure() / perimeter;
        double speed = solution.Scheme.TypicalSpeed(solution.Iterate.State);
        inertialDrag = problem.Inertia(1) * speed / width;
        var force = problem.Force;
        double alongZ = mesh.Dimension > 2 ? force.Z.ConstantValue ?? 0 : 0;
        constantForce = new Point(force.X.ConstantValue ?? 0, force.Y.ConstantValue ?? 0, alongZ);
    }

    /// <param name="gradientChanges">The H¹ seminorm of the velocity's change on each cell.</param>
    public static double Relative(Solution solution, PrimalField better, double[] gradientChanges, Singularities singularities)
    {
        var norm = new FlowChange(solution);
        var mesh = solution.Mesh;
        var rule = Quadrature.OnCell(mesh.Reference, 5);
        var cells = mesh.Share.Map(() => (Given: solution.Field.Probe(rule), Better: better.Probe(rule)), (probes, cell) =>
            norm.Measure(cell, probes.Given, probes.Better));

        double reach = (mesh.Dimension > 2 ? TrustMargins.Enriched.SolidJumpExemption : TrustMargins.Enriched.JumpExemption)
            * mesh.Diameter();
        double change = 0, velocity = solution.VelocityNorm * solution.VelocityNorm, pressure = 0;
        for (int cell = 0; cell < cells.Length; cell++)
        {
            double weight = singularities.CornerOf(mesh, cell) is null ? singularities.Remoteness(mesh, cell, reach) : 0;
            change += weight * weight * (gradientChanges[cell] * gradientChanges[cell] + cells[cell].SquaredChange);
            velocity += cells[cell].SquaredVelocity;
            pressure += cells[cell].Pressure;
        }

        // ∇p is not square integrable at a corner, so its mean magnitude stands for it.
        double size = Math.Sqrt(velocity + pressure * pressure / solution.Scheme.Volume)
            + TrustMargins.Enriched.HydrostaticRounding * solution.Scheme.NormPerSpeed
            * solution.Scheme.PressureSpeed(solution.Iterate.State);
        return change == 0 ? 0 : Math.Sqrt(change) / size;
    }

    private CellSizes Measure(int cell, FlowProbe given, PrimalProbe better)
    {
        given.MoveTo(cell);
        better.MoveTo(cell);
        var reaction = problem.Reaction.In(better.Map.Mesh, cell);
        var beta = problem.QuadraticDrag?.Coefficient.In(better.Map.Mesh, cell);
        var weights = better.Map.Weights;

        // The pressure's change adds up along a duct, so only its variation within the cell counts.
        double area = 0, meanChange = 0;
        for (int q = 0; q < better.Count; q++)
        {
            area += weights[q];
            meanChange += weights[q] * (better[q].Pressure - given[q].Pressure);
        }

        double change = 0, velocity = 0, pressure = 0;
        for (int q = 0; q < better.Count; q++)
        {
            var old = given[q];
            var flow = better[q];
            double sigma =
                Math.Abs(reaction.At(flow.Position)) + (beta is null ? 0 : Math.Abs(beta.At(flow.Position)) * flow.Velocity.Length);
            double viscosity = problem.Fluid.Local(flow), drag = 12 * viscosity / (width * width) + inertialDrag + sigma;
            double mass = sigma / viscosity + 1 / (width * width);
            var velocityChange = flow.Velocity - old.Velocity;
            double driving = (better.PressureGradient(q) - constantForce).Length;

            // The hydrostatic share of the pressure drives nothing, and neither does its change.
            double share = driving == 0 ? 0 : driving / (driving + constantForce.Length);
            double drivenChange = share * (flow.Pressure - old.Pressure - meanChange / area) / (width * drag);
            change += weights[q] * mass * (velocityChange.Dot(velocityChange) + drivenChange * drivenChange);
            velocity += weights[q] * mass * old.Velocity.Dot(old.Velocity);
            pressure += weights[q] * Math.Sqrt(mass) * driving / drag;
        }

        return new CellSizes(change, velocity, pressure);
    }

    /// <summary>A cell's integrals of the terms without ∇u: squared for the change and the velocity, and plain for the pressure.</summary>
    private readonly record struct CellSizes(double SquaredChange, double SquaredVelocity, double Pressure);
}
