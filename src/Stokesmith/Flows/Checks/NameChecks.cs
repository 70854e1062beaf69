using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Quantities;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Checks;

/// <summary>Finds the boundaries and regions that a problem names, and gives it back with each spelt as the domain spells it.</summary>
internal sealed class NameChecks(List<Fault> faults, List<string> warnings)
{
    public FlowProblem OnMesh(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        var names = GroupNames.OfFacets(problem.Mesh);
        var inside = mesh.RootTags.Where(tag => !mesh.IsBoundary(mesh.FindFacet(tag.Vertices))).ToList();
        return WithKnownRegions(WithBoundaries(problem, (name, key) =>
        {
            if (Find(names, name, key) is not { } known)
                return name;
            int outer = mesh.FacetsOf(known).Count();
            int inner = inside.Count(tag => tag.Groups.Any(group => group.Matches(known)));
            if (outer == 0)
                faults.Add(new Fault($"'{known}' lies inside the fluid, so it is no boundary", key));
            else if (inner > 0)
                warnings.Add($"{key}: the {inner} {(mesh.Dimension == 2 ? "edges" : "faces")} of '{known}' "
                    + "that lie inside the fluid do not count");
            return known;
        }));
    }

    /// <summary>For a domain that has no mesh.</summary>
    public FlowDescription Among(FlowDescription description, GroupNames names) =>
        WithBoundaries(description, (name, key) => Find(names, name, key) ?? name);

    // The function gets each boundary's name and the key under which it stands.
    private static T WithBoundaries<T>(T problem, Func<string, string, string> rename)
        where T : FlowDescription
    {
        BoundaryCondition OfCondition(BoundaryCondition on) => on with { Name = rename(on.Name, $"boundary.{on.Name}") };
        Quantity OfQuantity(Quantity quantity) =>
            quantity is BoundaryQuantity on ? on with { Boundary = rename(on.Boundary, $"quantity.{on.Name}.{KeyOf(on)}") } : quantity;
        Line OfLine(Line line) => line is BoundaryLine on ? on with { Boundary = rename(on.Boundary, $"line.{on.Name}.boundary") } : line;
        return problem with
        {
            Boundaries = [.. problem.Boundaries.Select(OfCondition)],
            Quantities = [.. problem.Quantities.Select(OfQuantity)],
            Lines = [.. problem.Lines.Select(OfLine)],
        };
    }

    /// <summary>The key that names a quantity's boundary.</summary>
    public static string KeyOf(BoundaryQuantity quantity) =>
        quantity switch { ForceQuantity => "force", LoadQuantity => "torque", FluxQuantity => "flux", _ => "mean_pressure" };

    private string? Find(GroupNames names, string name, string key)
    {
        string? known = names.Find(name);
        if (known is null && !faults.Exists(fault => fault.Key == key || fault.Key == $"boundary.{name}.where"))
            faults.Add(new Fault(names.WhyUnknown(name), key));
        return known;
    }

    private FlowProblem WithKnownRegions(FlowProblem problem)
    {
        var reaction = problem.Reaction;
        if (reaction.Regions.Count == 0)
            return problem;
        var names = GroupNames.OfCells(problem.Mesh);
        string Known(string region) => Find(names, region, $"flow.reaction.{region}") ?? region;
        return problem with { Reaction = reaction with { Regions = [.. reaction.Regions.Select(on => (Known(on.Region), on.Value))] } };
    }
}
