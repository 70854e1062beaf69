using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Plane;
using Stokesmith.Formulas.Intervals;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Bounds.Misfits;

/// <summary>
/// By how much one computed flow misses the boundary data as they are written. It is measured on the flow's own nodal values, so it does
/// not matter how they came about: by interpolation, as a mean at a corner, or corrected to balance a flux.
/// </summary>
internal sealed class BoundaryMisfit
{
    private readonly List<EdgeMisfit> lasting = [], shrinking = [];
    private readonly List<(BoundarySide Side, double Size)> outlets = [];

    /// <summary>The empty misfit of data that are met exactly.</summary>
    public BoundaryMisfit()
    {
    }

    /// <param name="scheme">Taylor–Hood, with data that are formulas.</param>
    /// <param name="tolerated">The most by which a nodal value may miss the data beyond rounding.</param>
    /// <exception cref="NoBoundException">The flow was solved with other data, or a formula has no enclosure.</exception>
    public BoundaryMisfit(PrimalScheme scheme, double[] state, double tolerated)
    {
        double[] nodes = Gauss.Lobatto(scheme.Degree), points = Gauss.Rule(scheme.Degree + 1).Points;
        foreach (var side in scheme.Sides)
        {
            if (side.Condition.FixesVelocity)
                MeasureVelocity(scheme, state, side, nodes, tolerated);
            else if (side.Condition.Pressure.ConstantValue is null)
                MeasurePressure(side, points);
        }
    }

    /// <summary>The part of the velocity's misfit that no refinement removes.</summary>
    public IReadOnlyList<EdgeMisfit> Lasting => lasting;

    /// <summary>The part that comes from the data's terms above the element's degree.</summary>
    public IReadOnlyList<EdgeMisfit> Shrinking => shrinking;

    /// <summary>Bounds the root mean square of an outlet's pressure less its interpolant at the edge's Gauss points.</summary>
    public IReadOnlyList<(BoundarySide Side, double Size)> Outlets => outlets;

    private static EdgeExpansion Expand(ScalarData field, BoundarySide side, int degree) =>
        new EdgeExpansion(field.Formula!, side, degree) is { Rest: < double.PositiveInfinity } expansion
            ? expansion
            : throw new NoBoundException($"the data on {side.Condition.Name} are not proven smooth near {side.Position(0.5)}");

    private void MeasureVelocity(PrimalScheme scheme, double[] state, BoundarySide side, double[] nodes, double tolerated)
    {
        var velocity = side.Condition.Velocity;
        var x = velocity.X.ConstantValue is null ? Expand(velocity.X, side, scheme.Degree) : null;
        var y = velocity.Y.ConstantValue is null ? Expand(velocity.Y, side, scheme.Degree) : null;
        var unknowns = scheme.Space.VelocityNodes.CellUnknowns(side.Cell);
        double missed = 0, explained = 0;
        for (int j = 0; j < nodes.Length; j++)
        {
            int node = unknowns[scheme.VelocityElement.EdgeNode(side.Side, j)];
            double u = state[node], v = state[scheme.Space.VelocityUnknown(node, 1)];
            Interval first = (x?.At(nodes[j]) ?? velocity.X.ConstantValue!.Value) - u;
            Interval second = (y?.At(nodes[j]) ?? velocity.Y.ConstantValue!.Value) - v;
            missed = Math.Max(missed, double.Hypot(first.Magnitude, second.Magnitude));
            explained = Math.Max(explained, first.Width + second.Width + Rounding.Unit * double.Hypot(u, v));
        }

        double rest = double.Hypot(x?.Rest ?? 0, y?.Rest ?? 0);
        if (rest > 0)
            shrinking.Add(new EdgeMisfit(side, 0, rest, rest, double.Hypot(x?.RestSlope ?? 0, y?.RestSlope ?? 0)));
        if (missed <= rest)
            return;
        double rounding = Math.Min(missed - rest, explained + Rounding.Blur(scheme, state, side)), beyond = missed - rest - rounding;
        if (!(beyond <= tolerated))
            throw new NoBoundException($"the velocity on {side.Condition.Name} was corrected, so the flow is not that of the given one");
        lasting.Add(new EdgeMisfit(side, rounding, beyond));
    }

    // The Gauss rule has positive weights and is exact for the square of the degree, so interpolation does not raise the mean square.
    private void MeasurePressure(BoundarySide side, double[] points)
    {
        var pressure = side.Condition.Pressure;
        var expansion = Expand(pressure, side, points.Length - 1);
        double missed = 0;
        foreach (double s in points)
            missed = Math.Max(missed, (expansion.At(s) - pressure.At(side.Position(s))).Magnitude);
        outlets.Add((side, expansion.Rest + missed));
    }
}
