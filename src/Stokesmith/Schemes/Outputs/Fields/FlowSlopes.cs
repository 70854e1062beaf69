using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Outputs.Fields;

/// <summary>The derivatives of a function of the flow at one point, by the velocity, its gradient and the pressure there.</summary>
internal readonly record struct FlowSlopes(Point ByVelocity, Tensor ByGradient, double ByPressure)
{
    public bool IsFinite => double.IsFinite(ByVelocity.Length + ByGradient.NormSquared + ByPressure);

    public static FlowSlopes operator *(double factor, in FlowSlopes slopes) =>
        new(factor * slopes.ByVelocity, factor * slopes.ByGradient, factor * slopes.ByPressure);

    /// <summary>The linear function of the flow that has these slopes.</summary>
    public double Apply(in FlowSample flow) => ByVelocity.Dot(flow.Velocity) + ByGradient.Dot(flow.Gradient) + ByPressure * flow.Pressure;

    /// <summary>Adds the derivative by each of a cell's unknowns.</summary>
    /// <param name="inverse">The inverse Jacobian of the cell's map at the point.</param>
    /// <param name="curvature">The frame's curvature there.</param>
    public void AddTo(
        Span<double> derivative, PrimalField field, ReadOnlySpan<Jet> velocityShapes, ReadOnlySpan<Jet> pressureShapes, in Tensor inverse,
        double curvature)
    {
        var frame = field.Space.Frame;
        var byVelocity = frame.IsRound ? ByVelocity + frame.HoopSource(ByGradient, curvature) : ByVelocity;
        var byReferenceGradient = ByGradient * inverse.Transposed;
        int n = velocityShapes.Length;
        for (int i = 0; i < n; i++)
            frame.Add(velocityShapes[i].Value * byVelocity + byReferenceGradient * velocityShapes[i].Gradient, derivative, i, n);
        for (int i = 0; i < pressureShapes.Length; i++)
            derivative[field.Space.LocalPressureOffset + i] += ByPressure * pressureShapes[i].Value;
    }

    /// <summary>The same at any reference point of a cell.</summary>
    public void AddTo(Span<double> derivative, PrimalField field, int cell, Point reference)
    {
        Span<Jet> velocityShapes = stackalloc Jet[field.VelocityElement.Count];
        Span<Jet> pressureShapes = stackalloc Jet[field.PressureElement.Count];
        field.VelocityElement.Evaluate(reference, velocityShapes);
        field.PressureElement.Evaluate(reference, pressureShapes);
        var (position, jacobian) = field.Geometry.Map(cell, reference);
        AddTo(derivative, field, velocityShapes, pressureShapes, jacobian.Inverse, field.Geometry.Curvature(cell, position));
    }
}
