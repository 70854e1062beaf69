using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Stabilized;

namespace Stokesmith.Estimators.Hierarchical;

/// <summary>The cell residual at one point, with the coefficients and the cell's map there.</summary>
/// <param name="Inverse">The inverse Jacobian ∂ξ/∂x.</param>
/// <param name="Determinant">The Jacobian's, times the frame's girth.</param>
internal readonly record struct ResidualSample(
    Point Residual, double Divergence, double Viscosity, double Reaction, Tensor Inverse, double Determinant);

/// <summary>
/// R_T, which is minus the strong residual of the <see cref="Momentum"/> equation, on one cell at a time, at a rule's points or at any
/// other. Each thread needs its own.
/// </summary>
internal sealed class HierarchicalResidual(FlowProblem problem, PrimalField field, double blend, Quadrature rule)
{
    private readonly Tabulation velocityTable = field.VelocityElement.Tabulate(rule), pressureTable = field.PressureElement.Tabulate(rule);
    private readonly Jet[] velocityShapes = new Jet[field.VelocityElement.Count], pressureShapes = new Jet[field.PressureElement.Count];
    private readonly double[] local = new double[field.Space.LocalSize];
    private readonly Jet[] components = new Jet[field.Space.Frame.Components];
    private readonly Momentum momentum = new(problem, Stage.Of(field, blend));
    private ScalarData reaction = ScalarData.Zero, beta = ScalarData.Zero;
    private Point origin, baseVelocity;
    private Tensor affine;
    private int cell;

    /// <summary>ρa, with a the largest speed at the cell's nodes.</summary>
    public double LargestMomentum { get; private set; }

    public void MoveTo(int cell)
    {
        int n = velocityShapes.Length;
        this.cell = cell;
        reaction = problem.Reaction.In(field.Mesh, cell);
        beta = problem.QuadraticDrag?.Coefficient.In(field.Mesh, cell) ?? ScalarData.Zero;
        origin = field.Mesh.Corner(cell, 0);
        affine = field.Mesh.Jacobian(cell);
        field.Space.Gather(cell, field.State, local);
        LargestMomentum = momentum.Inertia * StabilizedParameters.Fastest(field.Space.Frame, local, n).Speed;
        baseVelocity = field.Space.Frame.Read(local, 0, n);

        // Differences from the first node keep the derivatives exact on tiny cells.
        for (int i = local.Length - 1; i >= 0; i--)
            local[i] -= local[Math.Min(i / n, components.Length) * n];
    }

    public ResidualSample At(int q) => Sample(
        rule.Points[q],
        velocityTable.Jets.AsSpan(q * velocityTable.Count, velocityTable.Count),
        pressureTable.Jets.AsSpan(q * pressureTable.Count, pressureTable.Count));

    public ResidualSample At(Point reference)
    {
        field.VelocityElement.Evaluate(reference, velocityShapes);
        if (field.PressureElement == field.VelocityElement)
            return Sample(reference, velocityShapes, velocityShapes);
        field.PressureElement.Evaluate(reference, pressureShapes);
        return Sample(reference, velocityShapes, pressureShapes);
    }

    // A curved cell's offset from the straight one has the velocity's shape functions.
    private ResidualSample Sample(Point reference, ReadOnlySpan<Jet> shapes, ReadOnlySpan<Jet> pressure)
    {
        int n = shapes.Length;
        int dimension = field.Mesh.Dimension;
        Span<Jet> offset = stackalloc Jet[field.Geometry.IsCurved(cell) ? dimension : 0];
        var (shift, slope) = offset.IsEmpty ? default : field.Geometry.Offset(cell, shapes, offset);
        var position = origin + affine * reference + shift;
        var jacobian = affine + slope;
        var inverse = jacobian.Inverse;
        var velocity = baseVelocity;
        for (int a = 0; a < components.Length; a++)
        {
            components[a] = CellPoints.ToPhysical(dimension, Tabulation.Combine(shapes, local.AsSpan(a * n)), inverse, offset);
            velocity += components[a].Value * Point.Unit(a);
        }

        var frame = field.Space.Frame;
        double curvature = field.Geometry.Curvature(cell, position);
        var gradient = Tensor.FromRows(
            components[0].Gradient, components[1].Gradient, components.Length > 2 ? components[2].Gradient : default);
        if (frame.IsRound)
            gradient = frame.Gradient(velocity, gradient, curvature);
        var pressureGradient = inverse.Transposed * Tabulation.Combine(pressure, local.AsSpan(field.Space.LocalPressureOffset)).Gradient;
        var fluid = problem.Fluid;
        double viscosity = fluid.Field?.At(field.Mesh, cell, position) ?? fluid.Blended(gradient, blend).Viscosity;
        var stressDivergence = fluid.Field is null
            ? fluid.StressDivergence(frame, curvature, gradient, components, blend)
            : Fluid.StressDivergence(frame, curvature, gradient, components, viscosity, fluid.Field.SlopeAt(field.Mesh, cell, position));
        var flow = new FlowDerivatives(velocity, gradient, stressDivergence, pressureGradient);
        double sigma = reaction.At(position) + momentum.Friction(beta.ConstantValue ?? beta.At(position), velocity);
        var residual = -momentum.Residual(flow, velocity, sigma, problem.Force.At(position));
        return new(residual, gradient.Trace, viscosity, Math.Max(sigma, 0), inverse, jacobian.Determinant * frame.Girth(position));
    }
}
