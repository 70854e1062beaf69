using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Quantities;

/// <summary>
/// How a quantity's formula grows towards the <see cref="RoughPlace"/>s that its part of the fluid touches. It is tried on a model of the
/// flow there, with every sign, and found to go like r^(−γ). An extremum exists unless it grows on that side, and an integral if γ is
/// less than the number of directions in which the place can be left.
/// </summary>
/// <param name="WhyUndefined">Why the quantity has no finite value, with the remedy; null if it has one.</param>
/// <param name="Order">The least power of h in the integral over a cell at such a place; infinite if the formula is bounded.</param>
internal sealed record FormulaGrowth(string? WhyUndefined, double Order)
{
    // The model is read at these two fractions of the way from the place to the middle of a cell.
    private const double Far = 1e-5, Near = 1e-8;

    // The model's stress is so large that no constant in the formula can hide its growth, and no bounded function of it still changes.
    private const double Amplitude = 1e30;

    // From the root of that amplitude to the whole, even a logarithm doubles.
    private const double LeastRise = 1.5;

    // A smooth factor of the coordinates changes γ by less than this.
    private const double PowerRounding = 1e-4;

    /// <summary>The same power for a cell at a wall at rest, where the formula may have one of the <see cref="WallPoles"/>.</summary>
    public double WallOrder { get; init; } = double.PositiveInfinity;

    public static FormulaGrowth Of(FieldQuantity quantity, FlowProblem problem, IReadOnlyList<RoughPlace> places)
    {
        var mesh = problem.Mesh;
        double order = double.PositiveInfinity;
        foreach (var (part, place, start, directions) in Contacts(quantity, mesh, places))
        {
            int[] corners = CornersOf(mesh, part);
            var middle = corners.Aggregate(default(Point), (sum, corner) => sum + mesh.Corner(part.Cell, corner)) / corners.Length;
            bool slips = part.IsSide && problem.ConditionOn(mesh, mesh.CellFacets(part.Cell)[part.Side]).Kind == BoundaryKind.Slip;
            for (int signs = 0; signs < 1 << 5; signs++)
            {
                double At(double r, double amplitude) =>
                    quantity.Formula.Evaluate(Model(problem, place, start + r * (middle - start), r, amplitude, signs, slips));
                double near = At(Near, Amplitude);
                if (!(double.IsInfinity(near) || Math.Abs(near) > LeastRise * Math.Abs(At(Near, Math.Sqrt(Amplitude)))))
                    continue;
                double power = double.IsInfinity(near) ? double.PositiveInfinity
                    : Math.Log(Math.Abs(near / At(Far, Amplitude))) / Math.Log(Far / Near);
                double own = directions + (problem.Frame.Girth(start) > 0 ? 0 : 1) - power;
                if (quantity is ExtremumQuantity extremum ? extremum.Sign * near > 0 && power > -PowerRounding : own < PowerRounding)
                    return new FormulaGrowth(Cause(quantity, place, start.ToString(mesh.Dimension), mesh.Dimension), 0);
                order = double.MinNumber(order, own);
            }
        }

        if (WallPoles.Strongest(quantity, problem, PowerRounding) is not var (pole, wall))
            return new FormulaGrowth(null, order);
        return quantity is ExtremumQuantity || 1 - pole < PowerRounding
            ? new FormulaGrowth($"{Fault(quantity)} where the fluid rests on a wall, as at {wall.Place}; guard the division with max(…), "
                + "or let 'over' name a part that keeps away from the walls", 0)
            : new FormulaGrowth(null, order) { WallOrder = 1 - pole };
    }

    private static int[] CornersOf(Mesh mesh, FluidPart part) =>
        part.IsSide ? mesh.Reference.Facet(part.Side) : mesh.Reference.Entities(mesh.Dimension)[0];

    // Each part that touches a place, with a point of their contact and the number of directions in which the part leads away from it.
    private static IEnumerable<(FluidPart, RoughPlace, Point, int)> Contacts(
        FieldQuantity quantity, Mesh mesh, IReadOnlyList<RoughPlace> places)
    {
        if (places.Count == 0 || !quantity.Formula.UsesFlow || quantity.Formula.UsesOnlyVelocity)
            yield break;
        var byEnd = places.Where(place => place.Facet < 0).SelectMany(place => new[] { place.From, place.To }.Select(end => (end, place)))
            .ToLookup(pair => pair.end, pair => pair.place);
        var byFacet = places.ToLookup(place => place.Facet);
        foreach (var part in quantity.PartsOf(mesh))
        {
            int dimension = mesh.Dimension - (part.IsSide ? 1 : 0);
            Point[] corners = Array.ConvertAll(CornersOf(mesh, part), corner => mesh.Corner(part.Cell, corner));
            int[] facets = part.IsSide ? [mesh.CellFacets(part.Cell)[part.Side]] : mesh.CellFacets(part.Cell).ToArray();
            foreach (var place in corners.SelectMany(corner => byEnd[corner]).Distinct().Concat(facets.SelectMany(facet => byFacet[facet])))
            {
                bool holdsAll = place.Facet >= 0 || (corners.Contains(place.From) && corners.Contains(place.To));
                yield return holdsAll
                    ? (part, place, Point.Midpoint(place.From, place.To), dimension - (mesh.Dimension - 2))
                    : (part, place, corners.Contains(place.From) ? place.From : place.To, dimension);
            }
        }
    }

    private static double[] Model(FlowProblem problem, RoughPlace place, Point position, double r, double amplitude, int signs, bool slips)
    {
        double Signed(int bit, double size) => (signs >> bit & 1) == 0 ? size : -size;
        double ViscosityAt(double rate) => problem.Fluid.Law?.At(rate).Viscosity ?? problem.Fluid.Viscosity;
        double growing = amplitude * Math.Pow(r, place.Exponent - 1), speed = place.IsAtRest ? Math.Pow(r, place.Exponent) : 1;
        double rate = place.HasUnboundedGradient ? growing : 1, viscosity = ViscosityAt(rate);
        double pressure = !place.HasUnboundedPressure ? Signed(3, 1)
            : viscosity * growing * (place.PressureSign == 0 ? Signed(3, 1) : place.PressureSign);
        double vorticity = problem.Frame.Components > 2 ? rate : Signed(4, rate);
        return
        [
            position.X, position.Y, position.Z, 0, Signed(0, 0.8 * speed), Signed(1, 0.48 * speed), Signed(2, 0.36 * speed), speed,
            pressure, 0.7 * vorticity, rate, viscosity, viscosity * rate * rate, slips ? 1 : 0.9 * viscosity * rate,
        ];
    }

    private static string Fault(FieldQuantity quantity) =>
        quantity is ExtremumQuantity ? $"{quantity.Text} is unbounded" : $"{quantity.Text} has no finite integral";

    private static string Cause(FieldQuantity quantity, RoughPlace place, string point, int dimension)
    {
        string corner = dimension == 2 ? $"the corner {point}" : $"the edge through {point}";
        string remedy = place.Kind switch
        {
            Roughness.Corner => "round the corner with a fillet",
            Roughness.Bend => "give the boundary its true curve",
            Roughness.Jump => "make the velocity continuous, as the developed profile of type = \"inlet\" is",
            _ => "give a velocity whose slope fits its neighbour's, as the developed flow in a straight stretch does",
        };
        string where = place.Kind switch
        {
            Roughness.Jump => $"where the velocity jumps, at {point}",
            Roughness.Kink => $"where the given velocity has a kink, at {point}",
            _ => $"at {corner}",
        };
        return $"{Fault(quantity)} {where}; {remedy}, or let 'over' name a part that keeps away from it";
    }
}
