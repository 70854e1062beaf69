using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Data;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Primal;
using Stokesmith.Schemes.Stabilized;

namespace Stokesmith.Estimators.Hierarchical;

/// <summary>The cell residual at one point, with the coefficients and the cell's map there.</summary>
/// <param name="Inverse">The inverse Jacobian ∂ξ/∂x.</param>
internal readonly record struct ResidualSample(
    Point Residual, double Divergence, double Viscosity, double Reaction, Tensor Inverse, double Determinant);

/// <summary>
/// R_T = f + div S − σu − ρ(u·∇)u − ∇p on one cell at a time, at a rule's points or at any other. Each thread needs its own.
/// </summary>
internal sealed class HierarchicalResidual(FlowProblem problem, PrimalField field, double blend, Quadrature rule)
{
    private readonly Tabulation velocityTable = field.VelocityElement.Tabulate(rule), pressureTable = field.PressureElement.Tabulate(rule);
    private readonly Jet[] velocityShapes = new Jet[field.VelocityElement.Count], pressureShapes = new Jet[field.PressureElement.Count];
    private readonly double[] local = new double[field.Space.LocalSize];
    private readonly double density = problem.Inertia(blend);
    private ScalarData reaction = ScalarData.Zero;
    private Point origin, baseVelocity;
    private Tensor affine;
    private int cell;

    /// <summary>ρa, with a the largest speed at the cell's nodes.</summary>
    public double Momentum { get; private set; }

    public void MoveTo(int cell)
    {
        int n = velocityShapes.Length;
        this.cell = cell;
        reaction = problem.Reaction.In(field.Mesh, cell);
        origin = field.Mesh.Corner(cell, 0);
        affine = field.Mesh.Jacobian(cell);
        field.Space.Gather(cell, field.State, local);
        Momentum = density * StabilizedParameters.Fastest(local, n).Speed;
        baseVelocity = new Point(local[0], local[n]);

        // Differences from the first node keep the derivatives exact on tiny cells.
        for (int i = local.Length - 1; i >= 0; i--)
            local[i] -= local[Math.Min(i / n, 2) * n];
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
        var offsets = field.Geometry.Offsets(cell);
        var (x, y) = offsets.IsEmpty ? default : (Tabulation.Combine(shapes, offsets), Tabulation.Combine(shapes, offsets[n..]));
        var position = origin + affine * reference + new Point(x.Value, y.Value);
        var jacobian = affine + Tensor.FromRows(x.Gradient, y.Gradient);
        var inverse = jacobian.Inverse;
        var u = CellPoints.ToPhysical(Tabulation.Combine(shapes, local), inverse, !offsets.IsEmpty, x, y);
        var v = CellPoints.ToPhysical(Tabulation.Combine(shapes, local.AsSpan(n)), inverse, !offsets.IsEmpty, x, y);
        var velocity = baseVelocity + new Point(u.Value, v.Value);
        var gradient = Tensor.FromRows(u.Gradient, v.Gradient);
        double sigma = reaction.At(position);
        var alongX = Tensor.FromRows(u.Hessian.Row(0), v.Hessian.Row(0));
        var alongY = Tensor.FromRows(u.Hessian.Row(1), v.Hessian.Row(1));
        var residual = problem.Force.At(position)
            + problem.Fluid.StressDivergence(gradient, alongX, alongY, blend)
            - sigma * velocity - density * (gradient * velocity)
            - inverse.Transposed * Tabulation.Combine(pressure, local.AsSpan(2 * n)).Gradient;
        double viscosity = problem.Fluid.Blended(gradient, blend).Viscosity;
        return new(residual, gradient.Trace, viscosity, Math.Max(sigma, 0), inverse, jacobian.Determinant);
    }
}
