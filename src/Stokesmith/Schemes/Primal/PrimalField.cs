using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Primal;

/// <summary>A continuous velocity and pressure: the fields u₁, u₂ and p of a product space.</summary>
internal sealed class PrimalField(MeshGeometry geometry, ProductSpace space, double[] state) : FlowField(geometry)
{
    public ProductSpace Space => space;

    public double[] State => state;

    public Element VelocityElement => space.Components[0].Element;

    public Element PressureElement => space.Components[2].Element;

    public override int HighestDegree => Math.Max(VelocityElement.HighestDegree, PressureElement.HighestDegree);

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
