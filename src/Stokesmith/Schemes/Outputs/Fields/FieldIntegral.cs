using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Outputs.Fields;

/// <summary>The integrals of a formula, of its magnitude and of 1 over one part.</summary>
/// <param name="Missed">What the rule is known to leave open.</param>
internal readonly record struct PartIntegral(double Value, double Magnitude, double Measure, double Missed);

/// <summary>The integral or the mean of a formula in one flow, part by part, and its derivative by that flow's unknowns.</summary>
internal sealed class FieldIntegral
{
    private readonly IntegralQuantity quantity;
    private readonly FlowProblem problem;
    private readonly FlowField flow;
    private readonly GivenFeatures features;
    private readonly int degree;
    private readonly bool mayBeCut;
    private PartIntegral[]? integrals;

    /// <param name="excess">The rules are those for a flow of so many more degrees.</param>
    public FieldIntegral(IntegralQuantity quantity, FlowProblem problem, FlowField flow, int excess = 0)
    {
        this.quantity = quantity;
        this.problem = problem;
        this.flow = flow;
        Parts = quantity.PartsOf(flow.Mesh);
        degree = 2 * (flow.HighestDegree + excess) + (flow.Mesh.Dimension == 2 ? 3 : 1);
        features = new GivenFeatures(quantity, problem, flow, Parts, flow.Degree + excess / 2);
        mayBeCut = Array.Exists(quantity.Formula.Switches, each => each.Level.UsesFlow);
    }

    public FluidPart[] Parts { get; }

    public PartIntegral[] Integrals => integrals ??= flow.Mesh.Share.MapRows<Workspace, PartIntegral>(
        Parts.Length, index => Parts[index].Cell, 1, NewWorkspace, (work, index, row) => row[0] = Integrate(work, index), 16);

    /// <summary>What turns the integral into the quantity.</summary>
    public double Factor => quantity.IsMean ? 1 / Sum(part => part.Measure) : 1;

    public double Value => Factor * Sum(part => part.Value);

    /// <summary>For each part, a row with the derivative of its integral by its cell's unknowns. The flow must be a primal one.</summary>
    public double[] Derivatives()
    {
        var primal = (PrimalField)flow;
        return flow.Mesh.Share.Map(Parts.Length, index => Parts[index].Cell, primal.Space.LocalSize, NewWorkspace, (work, index, row) =>
            Differentiate(work, index, primal, row), 16);
    }

    private double Sum(Func<PartIntegral, double> term)
    {
        double sum = 0;
        foreach (var part in Integrals)
            sum += term(part);
        return sum;
    }

    private Workspace NewWorkspace()
    {
        var probe = new FormulaProbe(quantity.Formula, problem, flow);
        return new Workspace(probe, mayBeCut ? new CutRule(probe, degree / 2 + 1) : null);
    }

    private Quadrature UsualRule(FluidPart part) =>
        part.IsSide ? Quadrature.OnSide(flow.Mesh.Reference, part.Side, degree) : Quadrature.OnCell(flow.Mesh.Reference, degree);

    // The points of a rule that was made for this part alone; null if the usual rule serves.
    private List<(Point Reference, double Weight)>? OwnPoints(Workspace work, int index) =>
        work.Cut?.MoveTo(Parts[index]) == true ? work.Cut.Points
        : features[index] is { Rule: var rule } ? [.. rule.Points.Zip(rule.Weights)]
        : null;

    // What the map and the frame make of a weight at a reference point.
    private double Density(FluidPart part, Point reference)
    {
        var (position, jacobian) = flow.Geometry.Map(part.Cell, reference);
        double stretch = part.IsSide ? (jacobian.Cofactors * flow.Mesh.Reference.Normal(part.Side)).Length : jacobian.Determinant;
        return stretch * flow.Geometry.Frame.Girth(position);
    }

    private PartIntegral Integrate(Workspace work, int index)
    {
        var part = Parts[index];
        var probe = work.Probe;
        double sum = 0, magnitude = 0, measure = 0, largest = 0, largestGiven = 0;
        void Add(double weight)
        {
            double value = weight == 0 ? 0 : probe.Value;
            sum += weight * value;
            magnitude += weight * Math.Abs(value);
            measure += weight;
            largest = Math.Max(largest, Math.Abs(value));
        }

        if (OwnPoints(work, index) is not { } points)
        {
            var samples = probe.On(UsualRule(part), part.Cell);
            for (int q = 0; q < samples.Count; q++)
            {
                probe.MoveTo(samples, q);
                Add(samples.Map.Weights[q]);
            }

            return new PartIntegral(sum, magnitude, measure, 0);
        }

        foreach (var (reference, weight) in points)
        {
            probe.MoveTo(part, reference);
            Add(weight * Density(part, reference));
            largestGiven = double.MaxNumber(largestGiven, features.SizeAt(probe.Flow.Position));
        }

        double missedShare = points == work.Cut?.Points ? SampleGrid.Inset
            : features[index]!.Missed / (largestGiven > 0 ? largestGiven : 1);
        return new PartIntegral(sum, magnitude, measure, missedShare * largest * measure);
    }

    private void Differentiate(Workspace work, int index, PrimalField primal, Span<double> derivative)
    {
        var part = Parts[index];
        var probe = work.Probe;
        if (OwnPoints(work, index) is not { } points)
        {
            var samples = probe.On(UsualRule(part), part.Cell);
            var map = samples.Map;
            Tabulation velocity = primal.VelocityElement.Tabulate(map.Rule), pressure = primal.PressureElement.Tabulate(map.Rule);
            for (int q = 0; q < samples.Count; q++)
            {
                probe.MoveTo(samples, q);
                (map.Weights[q] * probe.Slopes(quantity.Formula)).AddTo(
                    derivative, primal, velocity.Jets.AsSpan(q * velocity.Count, velocity.Count),
                    pressure.Jets.AsSpan(q * pressure.Count, pressure.Count), map.Inverses[q], map.Frame.IsRound ? map.Curvatures[q] : 0);
            }

            return;
        }

        foreach (var (reference, weight) in points)
        {
            probe.MoveTo(part, reference);
            (weight * Density(part, reference) * probe.Slopes(quantity.Formula)).AddTo(derivative, primal, part.Cell, reference);
        }

        // A jump moves with the flow, and carries its step across the place that it sweeps.
        foreach (var (before, after, weight, level) in work.Cut?.Jumps ?? [])
        {
            double step = probe.ValueAt(part, before) - probe.ValueAt(part, after);
            if (weight * step * Density(part, after) * probe.Slopes(level) is { IsFinite: true } slopes)
                slopes.AddTo(derivative, primal, part.Cell, after);
        }
    }

    private sealed record Workspace(FormulaProbe Probe, CutRule? Cut);
}
