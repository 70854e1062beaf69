using System.Runtime.InteropServices;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Data;

/// <summary>
/// The part of a cell's load that no polynomial can answer: of the force less the drag σu, and of an outlet's pressure. It is measured
/// in the dual of the H¹ seminorm, so that it moves the velocity by this over the viscosity.
/// </summary>
/// <param name="Norm">The dual norm of that part, as the rules integrate it.</param>
/// <param name="OfReaction">The same for σ alone, which is the dual problem's load for each unit of the dual velocity.</param>
/// <param name="Missed">An enclosure of the net force that the rules miss.</param>
/// <param name="Unreachable">The part of that which no refinement removes.</param>
/// <param name="Gross">The integral of its magnitude. Across the cell, the pressure jumps by about this over the cell's width.</param>
internal readonly record struct UnseenLoad(double Norm, double OfReaction, double Missed, double Unreachable, double Gross)
{
    // A force F on a patch of width w has the norm F·(ln(h/w)/8π)^½ in a cell of size h. This covers w = h/500, and one at an outlet.
    private const double PerForce = 0.5, PerOutletForce = 0.8;

    /// <summary>The dual norm of the force that the rules miss.</summary>
    public double MissedNorm { get; private init; }

    public double Total => Norm + MissedNorm;

    public static UnseenLoad operator +(UnseenLoad a, UnseenLoad b) =>
        new(a.Norm + b.Norm, a.OfReaction + b.OfReaction, a.Missed + b.Missed, a.Unreachable + b.Unreachable, a.Gross + b.Gross)
        {
            MissedNorm = a.MissedNorm + b.MissedNorm,
        };

    /// <summary>
    /// Measures a force and a drag that both have a feature in the cell. Both of their rules are tried, since either may see more of the
    /// difference.
    /// </summary>
    public static UnseenLoad OfBoth(FlowProblem problem, FlowField flow, int cell, FollowingRule ofForce, FollowingRule ofDrag)
    {
        var reaction = problem.Reaction.In(flow.Mesh, cell);
        var momentum = new Momentum(problem, Stage.Of(flow));
        Point Rest(Point reference, Point position)
        {
            var sample = flow.Sample(cell, reference);
            return problem.Force.At(position) - momentum.Source(sample.Velocity, sample.Gradient, sample.Velocity, reaction: 0);
        }

        var first = OfDrag(reaction, flow, cell, ofDrag, Rest);
        var second = OfDrag(reaction, flow, cell, ofForce, Rest);
        return first with { Norm = Math.Max(first.Norm, second.Norm), Gross = Math.Max(first.Gross, second.Gross) }
            + Of(default, 0, ofForce, flow.Mesh.Measure(cell), flow.Geometry, cell);
    }

    public static UnseenLoad OfForce(VectorData force, FlowField flow, int cell, FollowingRule following)
    {
        var points = new RulePoints(flow.Geometry, cell, following.Rule);
        var remainder = new Remainder(flow, cell, points);
        var sizes = remainder.Sizes(Array.ConvertAll(points.Positions, force.At));
        return Of(sizes, 0, following, flow.Mesh.Measure(cell), flow.Geometry, cell);
    }

    /// <param name="rest">The other loads at a reference point and its position, if they are to be taken together with the drag.</param>
    public static UnseenLoad OfDrag(
        ScalarData reaction, FlowField flow, int cell, FollowingRule following, Func<Point, Point, Point>? rest = null)
    {
        var points = new RulePoints(flow.Geometry, cell, following.Rule);
        var remainder = new Remainder(flow, cell, points);
        var nodal = Array.ConvertAll(remainder.Element.Nodes, node => flow.Sample(cell, node).Velocity);
        Point[] drags = remainder.Combine(nodal), reactions = new Point[points.Count];
        double speed = 0;
        for (int q = 0; q < drags.Length; q++)
        {
            speed = Math.Max(speed, drags[q].Length);
            reactions[q] = new Point(reaction.At(points.Positions[q]), 0);
            drags[q] = reactions[q].X * drags[q] - (rest?.Invoke(points.References[q], points.Positions[q]) ?? default);
        }

        double ofReaction = remainder.Sizes(reactions).Norm;
        return Of(remainder.Sizes(drags), ofReaction, following, flow.Mesh.Measure(cell) * speed, flow.Geometry, cell);
    }

    /// <summary>Of a side's given pressure, or of each component of its traction.</summary>
    public static UnseenLoad OfSide(BoundarySide side, FlowField flow, FollowingRule following) =>
        (side.Condition.Kind == BoundaryKind.Traction ? side.Condition.Traction.Entries : [side.Condition.Pressure])
        .Where(stress => stress.ConstantValue is null)
        .Aggregate(default(UnseenLoad), (sum, stress) => sum + OfStress(stress, side, flow, following));

    private static UnseenLoad OfStress(ScalarData stress, BoundarySide side, FlowField flow, FollowingRule following)
    {
        var points = new RulePoints(flow.Geometry, side.Cell, following.Rule);
        double[] pressures = Array.ConvertAll(points.Positions, stress.At);
        double[] projected = Project(pressures, flow.Geometry.Element.SideValues(side.Side, points.References), following.Rule.Weights);
        double sum = 0, narrow = 0, squares = 0;
        for (int q = 0; q < pressures.Length; q++)
        {
            double rest = Math.Abs(pressures[q] - projected[q]);
            sum += points.Weights[q] * rest;
            narrow += PerRootOfGirth(flow, points, q) * rest;
            squares += points.Weights[q] * rest * rest;
        }

        if (side.Mesh.Dimension > 2)
            narrow = PerRootOfWidth(sum, squares, 2);
        double norm = Math.Min(PerOutletForce * narrow, Math.Sqrt(Reach(side.Mesh.FacetSize(side.Facet), flow.Degree) * squares));
        return Of((norm, sum), 0, following, side.Mesh.FacetMeasure(side.Facet), flow.Geometry, side.Cell);
    }

    private static double[] Project(double[] values, double[] shapes, double[] weights)
    {
        int points = values.Length, n = shapes.Length / points;
        double[] coefficients = new double[n], projected = new double[points];
        Dense.Multiply(new(RulePoints.Projection(shapes, weights), n, points), new(values, points, 1), new(coefficients, n, 1));
        Dense.Multiply(new(shapes, points, n), new(coefficients, n, 1), new(projected, points, 1));
        return projected;
    }

    private static UnseenLoad Of(
        (double Norm, double Gross) sizes, double ofReaction, FollowingRule following, double measure, MeshGeometry geometry, int cell)
    {
        double weighted = geometry.Girth(cell) * measure;
        return new(sizes.Norm, ofReaction, weighted * following.Missed, weighted * following.Unreachable, sizes.Gross)
        {
            MissedNorm = PerForce * weighted * following.Missed / Math.Sqrt(geometry.Thickness(cell)),
        };
    }

    // In a solid, the norm of a force F on a patch of width w is about F/√w. A load r fills the measure (∫|r|)²/∫|r|².
    private static double PerRootOfWidth(double force, double squares, int dimension) =>
        force > 0 ? force / Math.Sqrt(double.RootN(force * force / squares, dimension)) : 0;

    // A force grows with the girth of its ring, and its dual norm with the root of that. This is a point's weight in the norm.
    private static double PerRootOfGirth(FlowField flow, RulePoints points, int q) =>
        points.Weights[q] == 0 ? 0 : points.Weights[q] / Math.Sqrt(flow.Geometry.Frame.Girth(points.Positions[q]));

    // A function without a part of this degree has at most about this ratio of its L² norm to its seminorm.
    private static double Reach(double size, int degree) => size / (Math.PI * (degree + 1) / 2);

    /// <summary>
    /// The least ‖w(r − q)‖ over the polynomials q of the flow's degree. The weight w is the <see cref="Reach"/>, or the distance to the
    /// cell's rim if that is less (Hardy's inequality): the elements can bend at a facet, and so answer a load that lies close to it.
    /// </summary>
    private sealed class Remainder
    {
        private readonly double[] shapes, areas, narrowWeights, weights, factor;
        private readonly int count;
        private readonly bool isRegular, isSolid;

        public Remainder(FlowField flow, int cell, RulePoints points)
        {
            var mesh = flow.Mesh;

            // The pressure's gradient answers a load too, and in the stabilized scheme it may have the higher degree.
            var element = Element = flow is PrimalField { PressureElement: var pressure } && pressure.Degree > flow.Degree + 1
                ? pressure
                : flow.Geometry.Element;
            count = element.Count;
            isSolid = mesh.Dimension > 2;
            shapes = points.Shapes(element);
            areas = points.Weights;
            narrowWeights = flow.Geometry.Frame.IsRound ? [.. areas.Select((_, q) => PerRootOfGirth(flow, points, q))] : areas;
            weights = new double[points.Count];
            double reach = Reach(mesh.Size(cell), element.Degree), determinant = mesh.Jacobian(cell).Determinant;
            for (int q = 0; q < weights.Length; q++)
            {
                double distance = reach;
                for (int side = 0; side < mesh.Reference.FacetCount; side++)
                {
                    double height = determinant / ((mesh.Dimension - 1) * mesh.FacetMeasure(mesh.CellFacets(cell)[side]));
                    distance = Math.Min(distance, height * mesh.Reference.Clearance(side, points.References[q]));
                }

                weights[q] = areas[q] * distance * distance;
            }

            factor = RulePoints.Mass(shapes, weights);
            isRegular = Dense.Cholesky(factor, count);
        }

        public Element Element { get; }

        /// <summary>The polynomial with these nodal values, at each point.</summary>
        public Point[] Combine(Point[] nodal)
        {
            var values = new Point[weights.Length];
            for (int q = 0; q < values.Length; q++)
            {
                for (int i = 0; i < count; i++)
                    values[q] += shapes[q * count + i] * nodal[i];
            }

            return values;
        }

        public (double Norm, double Gross) Sizes(Point[] load)
        {
            var fitted = isRegular ? Combine(Fit(load)) : new Point[load.Length];
            double sum = 0, narrow = 0, squares = 0, plainSquares = 0;
            for (int q = 0; q < load.Length; q++)
            {
                double rest = (load[q] - fitted[q]).Length;
                sum += areas[q] * rest;
                narrow += narrowWeights[q] * rest;
                squares += weights[q] * rest * rest;
                plainSquares += areas[q] * rest * rest;
            }

            return (Math.Min(PerForce * (isSolid ? PerRootOfWidth(sum, plainSquares, 3) : narrow), Math.Sqrt(squares)), sum);
        }

        // Finds the nodal values of the nearest polynomial, for all entries of a vector at once.
        private Point[] Fit(Point[] load)
        {
            var nodal = new Point[count];
            for (int q = 0; q < load.Length; q++)
            {
                for (int i = 0; i < count; i++)
                    nodal[i] += weights[q] * shapes[q * count + i] * load[q];
            }

            var entries = MemoryMarshal.Cast<Point, double>(nodal.AsSpan());
            Dense.SolveCholesky(factor, count, entries, entries.Length / count);
            return nodal;
        }
    }
}
