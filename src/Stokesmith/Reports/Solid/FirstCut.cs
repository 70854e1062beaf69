using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Reports.Solid;

/// <summary>Chooses the cut that shows most of a flow: through the obstacles, and in the plane in which the flow varies.</summary>
internal static class FirstCut
{
    private const int Candidates = 40, Samples = 400;

    // Cells are not subdivided for this choice unless they are wider than this in the figure.
    private const double Spacing = 60;

    // Of cuts that show about as much, the later axis wins, because most people draw in x and y.
    private const double Preference = 1.15;

    public static CutPlane Of(FlowProblem problem, FlowField field)
    {
        CutPlane? best = null;
        double most = 0;
        for (int axis = 2; axis >= 0; axis--)
        {
            var cut = new CutPlane(axis, Position(problem, field.Mesh.Root, axis));
            double shown = Math.Pow(Preference, axis) * Variation(field, cut);
            if (best is null || shown > most)
            {
                best = cut;
                most = shown;
            }
        }

        return best!;
    }

    // ∫|∇u| over the cut, of the components and derivatives within it, times its width: a flat chip is then seen from above.
    // A trace of the speed decides for a flow that does not vary.
    private static double Variation(FlowField field, CutPlane cut)
    {
        var section = new Section(field, cut, Spacing);
        double sum = 0;
        foreach (var (cell, reference) in section.EvenPlaces(Samples))
        {
            var flow = field.Sample(cell, reference);
            sum += double.Hypot(cut.Flatten(flow.Gradient.Row(cut.Right)).Length, cut.Flatten(flow.Gradient.Row(cut.Up)).Length)
                + 1e-6 * cut.Flatten(flow.Velocity).Length / Math.Sqrt(section.Area);
        }

        return sum * Math.Pow(section.Area, 1.5);
    }

    // The middle of the stretch in which the cut's outline is longest, as it is through the centre of a sphere or of a pipe.
    // If that stretch ends at one wall with slip, the solid is most likely half of a symmetric one, whose middle is that wall.
    private static double Position(FlowProblem problem, Mesh mesh, int axis)
    {
        var (lower, upper) = mesh.BoundingBox();
        double[] places = Places(mesh, axis, lower[axis], upper[axis]), lengths = OutlineLengths(mesh, axis, places);
        double longest = lengths.Max(), excess = longest - lengths.Where(length => length > 0).DefaultIfEmpty().Min();
        double enough = longest - Math.Max(0.2 * excess, 0.003 * longest), middle = 0.5 * (lower[axis] + upper[axis]);
        int first = Array.IndexOf(lengths, longest), last = first;
        while (first > 0 && lengths[first - 1] >= enough)
            first--;
        while (last + 1 < places.Length && lengths[last + 1] >= enough)
            last++;
        bool isLowMirror = first == 0 && Slips(problem, mesh, axis, lower[axis]);
        if (isLowMirror != (last == places.Length - 1 && Slips(problem, mesh, axis, upper[axis])))
            return isLowMirror ? lower[axis] : upper[axis];
        double centre = 0.5 * (places[first] + places[last]), width = places[last] - places[first];
        double extent = upper[axis] - lower[axis];
        return Math.Abs(centre - middle) <= width / 4
            ? Rounded(middle, 1e-3 * extent)
            : Math.Clamp(Rounded(centre, Math.Max(width / 2, 1e-6 * extent)), places[first], places[last]);
    }

    // To a multiple of the largest power of ten within the step.
    private static double Rounded(double value, double step)
    {
        double perUnit = Math.Pow(10, -Math.Floor(Math.Log10(step)));
        return Math.Floor(value * perUnit + 0.5) / perUnit;
    }

    private static bool Slips(FlowProblem problem, Mesh mesh, int axis, double end)
    {
        double rounding = 1e-9 * mesh.Diameter();
        return mesh.BoundaryFacets.Any(face => Math.Abs(mesh.FacetCentre(face)[axis] - end) < rounding
            && BoundarySide.Of(problem, mesh, face).Condition.Kind == BoundaryKind.Slip);
    }

    // Even steps, and steps that crowd where the faces do, which finds a small body in a large box.
    private static double[] Places(Mesh mesh, int axis, double low, double high)
    {
        var centres = new double[mesh.BoundaryFacets.Count];
        for (int i = 0; i < centres.Length; i++)
            centres[i] = mesh.FacetCentre(mesh.BoundaryFacets[i])[axis];
        Array.Sort(centres);
        var places = new List<double>();
        for (double share = 0.5 / Candidates; share < 1; share += 1.0 / Candidates)
        {
            places.Add(low + share * (high - low));
            if (centres[(int)(share * centres.Length)] is var centre && Math.Min(centre - low, high - centre) > 1e-6 * (high - low))
                places.Add(centre + 1e-7 * (high - low));
        }

        places.Sort();
        return [.. places];
    }

    private static double[] OutlineLengths(Mesh mesh, int axis, double[] places)
    {
        var lengths = new double[places.Length];
        foreach (int face in mesh.BoundaryFacets)
        {
            var corners = mesh.FacetVertices(face);
            for (int i = 0; i < places.Length; i++)
            {
                Point? entry = null;
                for (int edge = 0; edge < 3; edge++)
                {
                    Point from = mesh.Vertices[corners[edge]], to = mesh.Vertices[corners[(edge + 1) % 3]];
                    if (from[axis] < places[i] == to[axis] < places[i])
                        continue;
                    var crossing = from + (places[i] - from[axis]) / (to[axis] - from[axis]) * (to - from);
                    lengths[i] += (crossing - (entry ??= crossing)).Length;
                }
            }
        }

        return lengths;
    }
}
