using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Primal;

/// <summary>A continuous velocity and pressure, given by a state of their space. The found pressures follow in that state.</summary>
internal sealed class PrimalField(MeshGeometry geometry, FlowSpace space, double[] state) : FlowField(geometry)
{
    public FlowSpace Space => space;

    public double[] State => state;

    public Element VelocityElement => space.VelocityNodes.Element;

    public Element PressureElement => space.PressureNodes.Element;

    public override int HighestDegree => Math.Max(VelocityElement.HighestDegree, PressureElement.HighestDegree);

    public override double[] FoundPressures => state[space.Size..Math.Max(space.Size, state.Length - (space.Lift?.GivenCount ?? 0))];

    public override FlowSample Sample(int cell, Point reference)
    {
        int n = VelocityElement.Count;
        Span<double> local = stackalloc double[space.LocalSize];
        Span<Jet> shapes = stackalloc Jet[Math.Max(n, PressureElement.Count)];
        space.Gather(cell, state, local);
        VelocityElement.Evaluate(reference, shapes);
        Point velocity = default;
        Tensor slopes = default;
        for (int i = 0; i < n; i++)
        {
            var nodal = space.Frame.Read(local, i, n);
            velocity += shapes[i].Value * nodal;
            slopes += Tensor.Outer(nodal, shapes[i].Gradient);
        }

        PressureElement.Evaluate(reference, shapes);
        double pressure = 0;
        for (int i = 0; i < PressureElement.Count; i++)
            pressure += local[space.LocalPressureOffset + i] * shapes[i].Value;
        var (position, jacobian) = Geometry.Map(cell, reference);
        var gradient = space.Frame.Gradient(velocity, slopes * jacobian.Inverse, Geometry.Curvature(cell, position));
        return new FlowSample(position, velocity, gradient, pressure) { Mesh = Mesh, Cell = cell };
    }

    public override PrimalProbe Probe(Quadrature rule) => new(this, new CellPoints(Geometry, rule));
}
