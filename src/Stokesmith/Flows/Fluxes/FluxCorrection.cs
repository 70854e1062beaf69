using Stokesmith.Flows.Boundaries;
using Stokesmith.Formulas;
using Stokesmith.Geometry;
using static System.FormattableString;

namespace Stokesmith.Flows.Fluxes;

/// <summary>
/// A factor near 1 by which some given velocities of a closed part are multiplied, so that they carry no net flux. It belongs to the
/// problem and not to a mesh. Walls stay at rest, and what was continuous stays so.
/// </summary>
/// <param name="Boundaries">The names of the conditions that are multiplied.</param>
/// <param name="Description">What is changed, for the user.</param>
internal sealed record FluxCorrection(IReadOnlySet<string> Boundaries, Formula Factor, string Description)
{
    // A factor may differ from 1 by this many times the relative mismatch.
    private const double MostAmplification = 10;

    // A velocity at a vertex counts as zero if it is below this fraction of the mean speed.
    private const double AtRest = 1e-9;

    private const int HighestDegree = 6;

    /// <summary>Finds a factor near 1 that balances the flux; null if there is none.</summary>
    /// <param name="moving">The sides of the closed part whose velocity is not zero, on which the points lie.</param>
    public static FluxCorrection? Find(BoundarySide[] moving, List<FluxPoint> points)
    {
        double net = points.Sum(point => point.Flux), passing = points.Sum(point => Math.Abs(point.Flux)) / 2;
        double largestChange = MostAmplification * Math.Abs(net) / passing;
        return OfOutflow(moving, points, net, largestChange) ?? OfPolynomial(points, net, largestChange);
    }

    public BoundaryCondition ApplyTo(BoundaryCondition condition) => Boundaries.Contains(condition.Name)
        ? condition with { Velocity = condition.Velocity.Map(field => field.Times(Factor)), IsCorrected = true }
        : condition;

    // The inflow is kept, and a constant scales the outflow.
    private static FluxCorrection? OfOutflow(BoundarySide[] moving, List<FluxPoint> points, double net, double largestChange)
    {
        var openingOf = Openings(moving, AtRest * points.Sum(point => point.Speed) / points.Sum(point => point.Measure));
        var outflow = points.GroupBy(point => openingOf[point.Side.Condition.Name])
            .Where(opening => opening.Sum(point => point.Flux) > AtRest * opening.Sum(point => point.Speed))
            .SelectMany(opening => opening).ToList();
        double change = -net / outflow.Sum(point => point.Flux);
        if (!(Math.Abs(change) <= Math.Min(largestChange, 0.5)))
            return null;
        var names = Names(outflow);
        return new(names, 1 + change, Invariant($"the velocity on {string.Join(", ", names)} is multiplied by {1 + change:G12}"));
    }

    // Conditions that meet where the fluid moves form one opening, since different factors would make the velocity jump there.
    private static Dictionary<string, string> Openings(BoundarySide[] moving, double atRest)
    {
        var openingOf = moving.Select(side => side.Condition.Name).Distinct().ToDictionary(name => name);
        foreach (var meeting in moving.SelectMany(side => side.Vertices, (side, vertex) => (side.Condition, Vertex: vertex)).Distinct()
            .GroupBy(at => at.Vertex, at => at.Condition).Where(conditions => conditions.Count() > 1))
        {
            var place = moving[0].Mesh.Vertices[meeting.Key];
            var joined = meeting.Where(on => on.Velocity.At(place).Length > atRest).Select(on => openingOf[on.Name]).ToList();
            foreach (string name in openingOf.Keys.Where(name => joined.Contains(openingOf[name])).ToList())
                openingOf[name] = joined[0];
        }

        return openingOf;
    }

    // Where inflow and outflow are one opening, the factor is 1 + κ·Σ m_j·φ_j with the monomials φ_j and m_j = ∮φ_j u·n.
    // It balances the flux for κ = −net/Σ m_j². The lowest degree that keeps it near 1 is taken.
    private static FluxCorrection? OfPolynomial(List<FluxPoint> points, double net, double largestChange)
    {
        double length = points.Sum(point => point.Measure);
        var centre = points.Aggregate(default(Point), (sum, point) => sum + point.Measure / length * point.Position);
        double radius = Math.Sqrt(points.Sum(point => point.Measure / length * Math.Pow((point.Position - centre).Length, 2)));
        Formula x = (Formula.Variable(0) - centre.X) / radius, y = (Formula.Variable(1) - centre.Y) / radius, sum = 0;
        var z = (Formula.Variable(2) - centre.Z) / radius;
        List<Formula> plane = [1], monomials = [1];
        double squares = 0;
        for (int degree = 1; degree <= HighestDegree; degree++)
        {
            plane = [.. plane.Select(monomial => monomial * x), plane[^1] * y];
            monomials = points[0].Side.Mesh.Dimension == 2 ? plane : [.. plane, .. monomials.Select(monomial => monomial * z)];
            foreach (var monomial in monomials)
            {
                double moment = points.Sum(point => point.Flux * monomial.Evaluate(point.Position.X, point.Position.Y, point.Position.Z));
                sum += moment * monomial;
                squares += moment * moment;
            }

            if (squares == 0)
                continue;
            var change = -net / squares * sum;
            double largest = points.Max(point => Math.Abs(change.Evaluate(point.Position.X, point.Position.Y, point.Position.Z)));
            if (largest <= Math.Min(largestChange, 0.5))
            {
                var names = Names(points);
                return new(names, 1 + change, $"the velocity on {string.Join(", ", names)} is multiplied by "
                    + Invariant($"a polynomial of degree {degree} that stays within {largest:0.0e0} of 1"));
            }
        }

        return null;
    }

    private static SortedSet<string> Names(List<FluxPoint> points) =>
        new(points.Select(point => point.Side.Condition.Name), StringComparer.Ordinal);
}
