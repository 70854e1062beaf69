using Stokesmith.Flows;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;

namespace Stokesmith.Adaptivity;

/// <summary>What to tell the user before the first solve about the things that refinement will not achieve.</summary>
internal static class OpeningWarnings
{
    /// <param name="floor">The size below which no cell is refined because of a jump, if there is one.</param>
    public static IEnumerable<string> Of(FlowProblem problem, Singularities singularities, double? floor)
    {
        if (singularities.Jumps.Count > 0 && problem.IsAdaptive)
        {
            string places = problem.Mesh.Dimension > 2
                ? $"along a line through {singularities.Jumps[0].ToString(3)}"
                : $"at {string.Join(" and ", singularities.Jumps.Take(2))}{(singularities.Jumps.Count > 2 ? " and elsewhere" : "")}";
            string remedy = floor is null ? "" : FormattableString.Invariant($"; it refines no cell below {floor:0.0e0} (adapt.min_size)");
            yield return $"the given velocity jumps {places}, where the error indicator cannot fall{remedy}";
        }

        if (problem.IsAdaptive && !problem.Mesh.Reference.IsSimplex && problem.Adapt?.Marking != MarkingKind.Uniform)
            yield return "quadrilateral cells are refined uniformly; triangles would be refined only where needed";
        foreach (var quantity in problem.Quantities)
        {
            if (singularities.WhyUndefined(quantity, problem) is { } reason)
                yield return $"the quantity {quantity.Name} does not exist, so its value depends on the mesh and has no error: {reason}";
        }
    }
}
