using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using static Stokesmith.Flows.Quantities.FlowVariable;

namespace Stokesmith.Schemes.Outputs.Fields;

/// <summary>Reads a formula of the flow, and its derivatives, at one point at a time. Each thread needs its own.</summary>
internal sealed class FormulaProbe(FlowFormula formula, FlowProblem problem, FlowField field)
{
    private readonly Dictionary<Quadrature, FlowProbe> probes = [];
    private readonly double[] inputs = new double[FlowVariables.Slots], partials = new double[FlowVariables.Slots];
    private readonly double[] levels = new double[formula.Switches.Length];
    private readonly bool usesGradient = formula.UsesGradient;
    private readonly Fluid fluid = problem.Fluid;
    private FlowSample flow;
    private Point normal;
    private int cell;

    public FlowField Field => @field;

    public FlowFormula Formula => formula;

    /// <summary>The flow at the present point.</summary>
    public FlowSample Flow => flow;

    /// <summary>The coordinates and the flow's values there, by slot.</summary>
    public ReadOnlySpan<double> Inputs => inputs;

    public double Value => formula.Evaluate(inputs);

    /// <summary>Samples the flow at a rule's points in a cell.</summary>
    public FlowProbe On(Quadrature rule, int cell)
    {
        if (!probes.TryGetValue(rule, out var probe))
            probes[rule] = probe = field.Probe(rule);
        probe.MoveTo(cell);
        return probe;
    }

    /// <summary>Moves to point q of what <see cref="On"/> gave.</summary>
    public void MoveTo(FlowProbe points, int q) =>
        MoveTo(points.Map.Cell, points[q], points.Map.Rule.Normal is null ? default : points.Map.Normal(q));

    /// <summary>Moves to any reference point of a part.</summary>
    public void MoveTo(FluidPart part, Point reference)
    {
        var outward = !part.IsSide ? default
            : field.Geometry.Map(part.Cell, reference).Jacobian.Cofactors * field.Mesh.Reference.Normal(part.Side);
        MoveTo(part.Cell, field.Sample(part.Cell, reference), Direction(outward));
    }

    /// <summary>Stays at the present point, with another flow there.</summary>
    public void Suppose(in FlowSample other) => MoveTo(cell, other, normal);

    public double ValueAt(FluidPart part, Point reference)
    {
        MoveTo(part, reference);
        return Value;
    }

    /// <summary>The level of each of the formula's switches, which the next call overwrites.</summary>
    public ReadOnlySpan<double> Levels()
    {
        formula.Levels(inputs, levels);
        return levels;
    }

    /// <summary>A number that changes wherever the formula jumps.</summary>
    public long Branch()
    {
        long branch = 0;
        var present = levels.Length > 0 ? Levels() : [];
        for (int i = 0; i < present.Length; i++)
            branch = unchecked(3 * branch + (formula.Switches[i].IsJump && present[i] > 0 ? 1 : 0));
        return branch;
    }

    /// <summary>Those of the formula, or of one of its levels. They are zero where it has none, as a root has at zero.</summary>
    public FlowSlopes Slopes(FlowFormula of)
    {
        of.Slopes(inputs, partials);
        double By(FlowVariable variable) => partials[(int)variable];
        var byVelocity = new Point(By(VelocityX), By(VelocityY), By(VelocityZ)) + By(Speed) * Direction(flow.Velocity);
        if (By(Dissipation) != 0)
            byVelocity += By(Dissipation) * (2 * Drag() + 3 * QuadraticDrag()) * flow.Velocity;
        var slopes = new FlowSlopes(byVelocity, usesGradient ? ByGradient() : default, By(Pressure));
        return slopes.IsFinite ? slopes : default;
    }

    private static Point Direction(Point vector) => vector.Length > 0 ? vector / vector.Length : default;

    private void MoveTo(int holder, in FlowSample sample, Point outward)
    {
        cell = holder;
        flow = sample;
        normal = outward;
        (inputs[0], inputs[1], inputs[2]) = flow.Position;
        (inputs[(int)VelocityX], inputs[(int)VelocityY], inputs[(int)VelocityZ]) = flow.Velocity;
        inputs[(int)Speed] = flow.Velocity.Length;
        inputs[(int)Pressure] = flow.Pressure;
        if (!usesGradient)
            return;

        double rate = fluid.RateOf(flow.Gradient), viscosity = fluid.ViscosityAt(flow);
        inputs[(int)Vorticity] = problem.Frame.Components > 2 ? flow.Curl.Length : flow.Vorticity;
        inputs[(int)ShearRate] = rate;
        inputs[(int)Viscosity] = viscosity;
        if (formula.Uses(Dissipation))
            inputs[(int)Dissipation] = viscosity * rate * rate + (Drag() + QuadraticDrag()) * flow.Velocity.Dot(flow.Velocity);
        if (formula.Uses(WallShear))
            inputs[(int)WallShear] = viscosity * Shearing().Length;
    }

    // The reaction holds the drag of a shallow flow's plates too.
    private double Drag() => problem.Reaction.In(field.Mesh, cell).Unchecked(flow.Position);

    private double QuadraticDrag() =>
        problem.QuadraticDrag?.Coefficient.In(field.Mesh, cell).Unchecked(flow.Position) * flow.Velocity.Length ?? 0;

    // The part of 2Dn along the wall.
    private Point Shearing()
    {
        var stretching = (flow.Gradient + flow.Gradient.Transposed) * normal;
        return stretching - stretching.Dot(normal) * normal;
    }

    // The rate s changes by E : δ∇u / s, where E is ∇u + ∇uᵀ or, for a law of the gradient, ∇u. The viscosity changes by c·E : δ∇u.
    private Tensor ByGradient()
    {
        double By(FlowVariable variable) => partials[(int)variable];
        double rate = inputs[(int)ShearRate], viscosity = inputs[(int)Viscosity];
        var shearing = Shearing();
        double byRate = By(ShearRate) + 2 * viscosity * rate * By(Dissipation);
        double byViscosity = By(Viscosity) + rate * rate * By(Dissipation) + shearing.Length * By(WallShear);
        var deformation = fluid.Law is null ? flow.Gradient + flow.Gradient.Transposed : fluid.Deformation(flow.Gradient);
        var along = Tensor.Outer(Direction(shearing), normal);
        var (x, y, z) = problem.Frame.Components > 2 ? Direction(flow.Curl) : Point.Unit(2);
        return ((rate > 0 ? byRate / rate : 0) + byViscosity * fluid.Blended(flow.Gradient, 1, viscosity).Sensitivity) * deformation
            + viscosity * By(WallShear) * (along + along.Transposed)
            + By(Vorticity) * new Tensor(0, -z, y, z, 0, -x, -y, x, 0);
    }
}
