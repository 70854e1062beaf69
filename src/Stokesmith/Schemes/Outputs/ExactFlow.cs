using System.Runtime.CompilerServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Outputs;

/// <summary>An exact solution with its velocity's gradient, to be sampled like a computed flow. A missing pressure is zero.</summary>
internal sealed class ExactFlow
{
    private readonly DataBatch fields;

    /// <param name="length">The domain's size, for the differences of a velocity that is no formula.</param>
    public ExactFlow(ExactSolution solution, double length, int dimension = 2)
    {
        var u = solution.Velocity.X;
        var v = solution.Velocity.Y;
        var p = solution.Pressure ?? ScalarData.Zero;
        ScalarData[] Slopes(ScalarData f) => [f.Derivative(0, length), f.Derivative(1, length)];
        var w = solution.Velocity.Z;
        ScalarData[] third = dimension > 2 || !w.IsZero ? [w, .. Slopes(w)] : [];
        ScalarData[] alongZ = dimension > 2 ? [u.Derivative(2, length), v.Derivative(2, length), w.Derivative(2, length)] : [];
        fields = new DataBatch([u, v, .. Slopes(u), .. Slopes(v), p, .. third, .. alongZ]);
    }

    /// <inheritdoc cref="DataBatch.PolynomialDegree"/>
    public int? PolynomialDegree => fields.PolynomialDegree;

    /// <summary>Makes a flow from the values that a <see cref="Sampler"/> has at one point. Its gradient is Cartesian.</summary>
    [MethodImpl(Compile.Inline)]
    public static FlowSample From(Point position, ReadOnlySpan<double> e) => e.Length == 7
        ? new(position, new Point(e[0], e[1]), Tensor.Read(e[2..], 2), e[6])
        : e.Length == 10 ? new(position, new Point(e[0], e[1], e[7]), Tensor.Read(e[2..], 2) with { ZX = e[8], ZY = e[9] }, e[6])
        : new(position, new Point(e[0], e[1], e[7]), new Tensor(e[2], e[3], e[10], e[4], e[5], e[11], e[8], e[9], e[12]), e[6]);

    /// <inheritdoc cref="DataBatch.Sampler"/>
    public DataSampler Sampler(int points, int cells) => fields.Sampler(points, cells);

    public FlowSample At(Point position)
    {
        Span<double> e = stackalloc double[fields.Count];
        fields.Evaluate(position, e);
        return From(position, e);
    }
}
