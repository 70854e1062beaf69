using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Systems;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Primal.Coefficients;

/// <summary>(β|u|u, v) on the cells in which β has a feature, by rules that follow it. Few cells have one, so nothing is kept.</summary>
internal sealed class RoughQuadraticDrag(QuadraticDrag? drag, MeshGeometry geometry, FlowSpace space)
{
    private readonly int n = space.VelocityNodes.Element.Count;

    /// <summary>The rule of each cell in which β has a feature. The array is empty if β is constant in each cell.</summary>
    public FollowingRule?[] Rules { get; } = drag?.Coefficient.Follow(geometry, space.VelocityNodes.Element) ?? [];

    public bool Covers(int cell) => Rules.Length > 0 && Rules[cell] is not null;

    public void AddResidual(int cell, ReadOnlySpan<double> state, double blend, Span<double> residual)
    {
        if (!Covers(cell))
            return;
        var (weights, shapes, velocities) = Sample(cell, state);
        for (int q = 0; q < weights.Length; q++)
        {
            var force = drag!.Resistance(weights[q], velocities[q].Length, blend) * velocities[q];
            for (int a = 0; a < space.Frame.Components; a++)
                Vectors.AddScaled(residual.Slice(a * n, n), force[a], shapes.AsSpan(q * n));
        }
    }

    public void AddJacobian(int cell, ReadOnlySpan<double> state, double blend, bool isFrozen, Span<double> matrix)
    {
        if (!Covers(cell))
            return;
        var (weights, shapes, velocities) = Sample(cell, state);
        var factors = new double[weights.Length];
        for (int block = 0, components = space.Frame.Components; block < components * components; block++)
        {
            var (a, b) = Math.DivRem(block, components);
            for (int q = 0; q < factors.Length; q++)
            {
                var (own, response) = drag!.Tangent(weights[q], velocities[q], blend, isFrozen);
                factors[q] = (a == b ? own : 0) + response.Row(a)[b];
            }

            double[] mass = RulePoints.Mass(shapes, factors);
            for (int i = 0; i < n; i++)
                Vectors.AddScaled(matrix.Slice((a * n + i) * space.LocalSize + b * n, n), 1, mass.AsSpan(i * n));
        }
    }

    // The weights include β.
    private (double[] Weights, double[] Shapes, Point[] Velocities) Sample(int cell, ReadOnlySpan<double> state)
    {
        var points = new RulePoints(geometry, cell, Rules[cell]!.Rule);
        var beta = drag!.Coefficient.In(geometry.Mesh, cell);
        double[] shapes = points.Shapes(space.VelocityNodes.Element);
        var velocities = new Point[points.Count];
        for (int q = 0; q < points.Count; q++)
        {
            points.Weights[q] *= beta.At(points.Positions[q]);
            for (int i = 0; i < n; i++)
                velocities[q] += shapes[q * n + i] * space.Frame.Read(state, i, n);
        }

        return (points.Weights, shapes, velocities);
    }
}
