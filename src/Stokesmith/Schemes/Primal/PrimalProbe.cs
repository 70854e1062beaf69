using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Primal;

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
        var alongX = Tensor.FromRows(u.Hessian.Row(0), v.Hessian.Row(0));
        var alongY = Tensor.FromRows(u.Hessian.Row(1), v.Hessian.Row(1));
        return fluid.StressDivergence(Gradient(q), alongX, alongY, blend);
    }
}
