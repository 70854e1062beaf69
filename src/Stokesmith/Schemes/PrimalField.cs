using Stokesmith.Elements;
using Stokesmith.Flows;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes;

/// <summary>A continuous velocity and pressure: the fields u₁, u₂ and p of a product space.</summary>
internal sealed class PrimalField(MeshGeometry geometry, ProductSpace space, double[] state) : FlowField(geometry)
{
    public ProductSpace Space => space;

    public double[] State => state;

    public Element VelocityElement => space.Fields[0].Element;

    public Element PressureElement => space.Fields[2].Element;

    public override int Degree => Math.Max(VelocityElement.Degree, PressureElement.Degree);

    public override FlowSample Sample(int cell, Point reference)
    {
        int n = VelocityElement.Count;
        Span<double> local = stackalloc double[space.LocalSize];
        Span<Jet> shapes = stackalloc Jet[Math.Max(n, PressureElement.Count)];
        space.Gather(cell, state, local);
        VelocityElement.Evaluate(reference, shapes);
        Jet u = Tabulation.Combine(shapes[..n], local), v = Tabulation.Combine(shapes[..n], local[n..]);
        PressureElement.Evaluate(reference, shapes);
        var (position, jacobian) = Geometry.Map(cell, reference);
        double pressure = Tabulation.Combine(shapes[..PressureElement.Count], local[(2 * n)..]).Value;
        return new FlowSample(position, new Point(u.Value, v.Value), Tensor.FromRows(u.Gradient, v.Gradient) * jacobian.Inverse, pressure);
    }

    public override PrimalProbe Probe(Quadrature rule) => new(this, new CellPoints(Geometry, rule));
}

/// <summary>Also gives the higher derivatives that a residual needs.</summary>
internal sealed class PrimalProbe(PrimalField field, CellPoints map) : FlowProbe(map)
{
    private readonly FunctionValues velocity = new(field.VelocityElement, map, 2), pressure = new(field.PressureElement, map, 1);
    private readonly double[] local = new double[field.Space.LocalSize];

    public override FlowSample this[int q] => new(Map.Positions[q], velocity.Vector(q), velocity.VectorGradient(q), pressure.Scalar(q));

    public override void MoveTo(int cell)
    {
        base.MoveTo(cell);
        field.Space.Gather(cell, field.State, local);
        velocity.Set(local);
        pressure.Set(local.AsSpan(field.Space.LocalOffsets[2]));
    }

    public Tensor Gradient(int q) => velocity.VectorGradient(q);

    public Point PressureGradient(int q) => pressure.ScalarGradient(q);

    /// <summary>The divergence of the fluid's assembled viscous stress.</summary>
    public Point StressDivergence(int q, Fluid fluid, double blend)
    {
        if (fluid.Law is null)
            return fluid.Viscosity * velocity.VectorLaplacian(q);
        Jet u = velocity.Derivatives(q, 0), v = velocity.Derivatives(q, 1);
        return fluid.StressDivergence(Gradient(q), new Tensor(u.XX, u.XY, v.XX, v.XY), new Tensor(u.XY, u.YY, v.XY, v.YY), blend);
    }
}
