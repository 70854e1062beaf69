using Stokesmith.Bounds.Misfits;
using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Plane;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;
using Stokesmith.Geometry;

namespace Stokesmith.Bounds;

/// <summary>
/// Whether the given velocities and outlet pressures are polynomials of some degree on each edge of the first mesh, and so of every
/// refinement, with the velocity continuous from edge to edge. Samples alone could miss a narrow peak, so the formulas are enclosed.
/// This only decides whether a proof is tried. What the elements do miss is carried into the bound by <see cref="BoundaryMisfit"/>.
/// </summary>
internal sealed class BoundaryFit
{
    private const double Tolerance = 1e-11;
    private const int HighestSampled = 40, TaylorOrder = EdgeExpansion.RemainderOrder;

    // This is larger than the Lebesgue constant of the Lobatto points at which the data are sampled.
    private const double Lebesgue = 4;

    // The data's scale may exceed the computed flow's by this factor.
    private const double ScaleMargin = 100;

    private readonly int degree;
    private readonly double missedVelocity;

    // What the elements miss of the data counts as rounding beside a speed, or a pressure, of at least this scale. The reason says where
    // they miss most.
    private readonly (double Scale, string? Reason) leastSpeed, leastPressure;

    public BoundaryFit(FlowProblem problem, int degree)
    {
        this.degree = degree;
        var sides = BoundarySide.All(problem, problem.Mesh);
        double speed = Scale(problem, condition => [condition.Velocity.X, condition.Velocity.Y], sides);
        double pressure = Scale(problem, condition => [condition.Pressure], sides);
        var leaving = new Dictionary<int, BoundaryCondition>();
        Array.ForEach(sides, side => leaving[side.FirstVertex] = side.Condition);
        foreach (var side in sides)
        {
            var condition = side.Condition;
            var next = leaving[side.LastVertex];
            var end = problem.Mesh.Vertices[side.LastVertex];
            double allowed = Tolerance + 1e-14 * end.Length / problem.Mesh.EdgeLength(side.Facet);
            bool given = condition.FixesVelocity;
            ScalarData[] fields = given ? [condition.Velocity.X, condition.Velocity.Y] : [condition.Pressure];
            string what = $"the {(given ? "velocity" : "pressure")} on {condition.Name}";
            double misfit = Math.Max(Misfit(fields[0], side), given ? Misfit(fields[1], side) : 0);
            double jump =
                given && next.FixesVelocity && next != condition ? (condition.Velocity.At(end) - next.Velocity.At(end)).Length : 0;
            string mismatch = $"elements of degree {degree} do not match {what} exactly", gap = $"the given velocity jumps at {end}";
            Reason = Array.Exists(fields, field => field.Formula is null)
                ? $"{what} is a function that can only be sampled; give it as a formula"
                : !(misfit <= allowed * (given ? speed : pressure)) ? mismatch
                : !(jump <= allowed * speed) ? gap
                : null;
            if (Reason is not null)
                return;
            ref var least = ref given ? ref leastSpeed : ref leastPressure;
            double needed = Math.Max(misfit, jump) / allowed;
            if (needed > least.Scale)
                least = (needed, misfit >= jump ? mismatch : gap);
            if (given)
                missedVelocity = Math.Max(missedVelocity, misfit + jump);
        }
    }

    /// <summary>Why the data do not fit; null if they do, up to rounding.</summary>
    public string? Reason { get; }

    /// <summary>The most by which a computed flow of this speed may miss the given velocity at a node, beyond rounding.</summary>
    public double Tolerated(double speed) => missedVelocity + Tolerance * speed;

    /// <summary>A formula may be huge away from its boundary, so what passed as its rounding must also be that beside the flow.</summary>
    /// <returns>Why it is not; null if it is.</returns>
    public string? ReasonBeside(double speed, double stress) =>
        leastSpeed.Scale > ScaleMargin * speed ? leastSpeed.Reason
        : leastPressure.Scale > ScaleMargin * stress ? leastPressure.Reason
        : null;

    // Data that vanish on the boundary have the rounding of their formula's values inside, so those count too.
    private static double Scale(FlowProblem problem, Func<BoundaryCondition, ScalarData[]> fields, BoundarySide[] sides)
    {
        var mesh = problem.Mesh;
        var scale = 0.0;
        void Sample(BoundaryCondition condition, Point point)
        {
            foreach (var field in fields(condition))
            {
                double value = Math.Abs(field.Formula?.Evaluate(point.X, point.Y) ?? 0);
                if (double.IsFinite(value))
                    scale = Math.Max(scale, value);
            }
        }

        Array.ForEach(sides, side => Sample(side.Condition, side.Position(0.4)));
        foreach (var condition in problem.Boundaries)
        {
            for (int cell = 0; cell < mesh.CellCount; cell += 1 + mesh.CellCount / 50)
                Sample(condition, mesh.Position(cell, new Point(0.3, 0.4)));
        }

        return scale;
    }

    // The formula is within a remainder of a polynomial of degree n, which n + 1 samples determine.
    // They outnumber the nodes, so that a value at an end of the edge that does not continue its inside shows too.
    private double Misfit(ScalarData field, BoundarySide side)
    {
        if (field.Formula is not { } formula || formula.PolynomialDegree <= degree)
            return 0;
        double Value(double s) => formula.Evaluate(side.Position(s).X, side.Position(s).Y);
        double[] nodes = Gauss.Lobatto(degree), values = Array.ConvertAll(nodes, Value);
        bool polynomial = formula.PolynomialDegree <= HighestSampled;
        double largest = 0;
        foreach (double s in Gauss.Lobatto(polynomial ? formula.PolynomialDegree!.Value : Math.Max(TaylorOrder - 1, degree + 1)))
        {
            double difference = Value(s);
            for (int i = 0; i < nodes.Length; i++)
            {
                double term = values[i];
                for (int j = 0; j < nodes.Length; j++)
                    term = j == i ? term : term * (s - nodes[j]) / (nodes[i] - nodes[j]);
                difference -= term;
            }
            largest = Math.Max(largest, Math.Abs(difference));
        }

        return Lebesgue * (largest + (polynomial ? 0 : 2 * Lebesgue * Remainder(formula, side)));
    }

    // This bounds the remainder of Taylor's formula about the middle of the edge, taken along the edge.
    private static double Remainder(Formula formula, BoundarySide side)
    {
        var (x, y) = ForceEnclosure.Inside(Box.Around(side.Position(0), side.Position(1)));
        Span<Interval> coefficients = stackalloc Interval[TaylorSeries.Length(TaylorOrder)];
        var half = side.Position(1) - side.Position(0.5);
        return formula.TaylorCoefficients(x, y, TaylorOrder, coefficients)
            ? ForceEnclosure.Remainder(coefficients[^(TaylorOrder + 1)..], new Point(Math.Abs(half.X), Math.Abs(half.Y)))
            : double.PositiveInfinity;
    }
}
