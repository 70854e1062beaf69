using Stokesmith.Elements;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows;

/// <summary>
/// What enters a part of the domain without an outlet must leave it. The given velocities are integrated as they are written, not
/// interpolated, so that only a real mismatch counts.
/// </summary>
internal static class FluxBalance
{
    // Of the flux that passes: what constants with three or four digits leave. Of ∫|u|: what the rounding of a mesh file leaves.
    private const double Typing = 1e-3, Rounding = 1e-6;

    // A boundary that turns by less than this angle at a vertex may stand for a curve.
    private const double CornerAngle = 0.7;

    private const int FewestPieces = 128, Depth = 24;

    // Lobatto's rule has the ends among its points, so that no jump hides beyond the last.
    private static readonly (double[] Points, double[] Weights) Rule = (Gauss.Lobatto(3), [1 / 12.0, 5 / 12.0, 5 / 12.0, 1 / 12.0]);

    public static void Check(FlowProblem problem, List<Fault> faults, List<string> warnings)
    {
        var parts = new Connectivity(problem.Mesh);
        try
        {
            foreach (var sides in BoundarySide.All(problem, problem.Mesh).GroupBy(side => parts.PartOfCell(side.Cell)))
            {
                string enclosure = parts.PartCount > 1 ? $"the enclosed part at {sides.First().Position(0)}" : "an enclosed domain";
                if (sides.All(side => side.Condition.Kind != BoundaryKind.Outlet))
                    CheckEnclosure([.. sides], enclosure, faults, warnings);
            }
        }
        catch (InputException exception)
        {
            faults.AddRange(exception.Faults);
        }
    }

    private static void CheckEnclosure(BoundarySide[] sides, string enclosure, List<Fault> faults, List<string> warnings)
    {
        var moving = Array.FindAll(sides, side => !side.Condition.Velocity.IsZero);
        var starting = sides.ToLookup(side => side.FirstVertex);
        var fluxes = new Dictionary<string, double>();
        double net = 0, passing = 0, noise = 0, polygonal = 0;
        foreach (var side in moving)
        {
            int pieces = 1 + FewestPieces / moving.Length;
            for (int i = 0; i < pieces; i++)
            {
                double from = (double)i / pieces, to = (i + 1.0) / pieces;
                var (rough, speed) = Integrate(side, from, to);
                double flux = Refine(side, from, to, rough, 1e-3 * Rounding * speed, Depth);
                fluxes[side.Condition.Name] = fluxes.GetValueOrDefault(side.Condition.Name) + flux;
                (net, passing, noise) = (net + flux, passing + Math.Abs(flux) / 2, noise + Rounding * speed);
                polygonal += Math.Abs(flux) * ChordDefect(side, starting[side.LastVertex].First());
            }
        }

        if (Math.Abs(net) <= noise)
            return;
        string each = string.Join(", ", fluxes.OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair => Invariant($"{pair.Key} {(Math.Abs(pair.Value) > noise ? pair.Value : 0):G6}")));
        string cause = Invariant($"the given velocities carry a net flux of {Math.Abs(net):G6} {(net < 0 ? "into" : "out of")} ")
            + $"{enclosure} (outward fluxes: {each})";
        if (Math.Abs(net) <= noise + Typing * passing + polygonal)
            warnings.Add($"{cause}; this small mismatch is corrected, and no reported error includes it");
        else
            faults.Add(new Fault($"{cause}; balance them, or make one boundary type = \"outlet\"", ProblemBuilder.AllBoundaries));
    }

    // A chord that stands for an arc of the angle θ lies up to θ²/8 of the radius inside it.
    private static double ChordDefect(BoundarySide side, BoundarySide next)
    {
        double angle = Math.Acos(Math.Clamp(side.Tangent(atEnd: true).Dot(next.Tangent(atEnd: false)), -1, 1));
        return angle < CornerAngle ? angle * angle / 8 : 0;
    }

    // The tolerance grows with the depth, so that rounding in a curve's tangent cannot keep every branch going.
    private static double Refine(BoundarySide side, double from, double to, double whole, double tolerance, int depth)
    {
        double middle = (from + to) / 2;
        var (first, second) = (Integrate(side, from, middle), Integrate(side, middle, to));
        tolerance = Math.Max(tolerance, 1e-3 * Rounding * (first.Speed + second.Speed));
        return depth == 0 || Math.Abs(first.Flux + second.Flux - whole) <= tolerance
            ? first.Flux + second.Flux
            : Refine(side, from, middle, first.Flux, 2 * tolerance, depth - 1)
                + Refine(side, middle, to, second.Flux, 2 * tolerance, depth - 1);
    }

    // ∫u·n and ∫|u| between two fractions of the side.
    private static (double Flux, double Speed) Integrate(BoundarySide side, double from, double to)
    {
        double flux = 0, speed = 0;
        for (int q = 0; q < Rule.Points.Length; q++)
        {
            double s = from + Rule.Points[q] * (to - from), before = Math.Max(0, s - 1e-5), after = Math.Min(1, s + 1e-5);
            Point step = Rule.Weights[q] * (to - from) / (after - before) * (side.Position(after) - side.Position(before));
            var velocity = side.Condition.Velocity.At(side.Position(s));
            (flux, speed) = (flux + velocity.Dot(step.Clockwise), speed + velocity.Length * step.Length);
        }

        return (flux, speed);
    }
}
