using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Primal;

/// <summary>Samples a <see cref="PrimalField"/>, with the higher derivatives that a residual needs.</summary>
internal sealed class PrimalProbe(PrimalField field, CellPoints map) : FlowProbe(map)
{
    private readonly FunctionValues velocity = new(field.VelocityElement, map, field.Space.Frame.Components);
    private readonly FunctionValues pressure = new(field.PressureElement, map, 1);
    private readonly double[] local = new double[field.Space.LocalSize];

    public override FlowSample this[int q] =>
        new(Map.Positions[q], velocity.Vector(q), velocity.VectorGradient(q), pressure.Scalar(q)) { Mesh = Map.Mesh, Cell = Map.Cell };

    public override void MoveTo(int cell)
    {
        base.MoveTo(cell);
        field.Space.Gather(cell, field.State, local);
        velocity.Set(local);
        pressure.Set(local.AsSpan(field.Space.LocalPressureOffset));
    }

    public Point Velocity(int q) => velocity.Vector(q);

    public Tensor Gradient(int q) => velocity.VectorGradient(q);

    public Point PressureGradient(int q) => pressure.ScalarGradient(q);

    /// <summary>What the strong form of this equation needs at point q.</summary>
    [MethodImpl(Compile.Inline)]
    public FlowDerivatives Derivatives(int q, Momentum momentum)
    {
        var fluid = momentum.Fluid;
        var stressDivergence = fluid.IsUniform ? fluid.Viscosity * velocity.VectorLaplacian(q) : StressDivergence(q, momentum);
        return new FlowDerivatives(velocity.Vector(q), velocity.VectorGradient(q), stressDivergence, pressure.ScalarGradient(q));
    }

    private Point StressDivergence(int q, Momentum momentum)
    {
        if (momentum.Fluid.Field is { } viscosity)
        {
            var position = Map.Positions[q];
            return viscosity.At(Map.Mesh, Map.Cell, position) * velocity.VectorLaplacian(q)
                + momentum.Fluid.Deformation(Gradient(q)) * viscosity.SlopeAt(Map.Mesh, Map.Cell, position);
        }

        Span<Jet> components = stackalloc Jet[field.Space.Frame.Components];
        for (int a = 0; a < components.Length; a++)
            components[a] = velocity.Derivatives(q, a);
        double curvature = Map.Frame.IsRound ? Map.Curvatures[q] : 0;
        return momentum.Fluid.StressDivergence(Map.Frame, curvature, Gradient(q), components, momentum.Blend);
    }
}
