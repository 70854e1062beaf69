using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Quantities;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Checks;

/// <summary>Finds the boundaries and regions that a problem names, and gives it back with each spelt as the domain spells it.</summary>
internal sealed class NameChecks(List<Fault> faults, List<string> warnings)
{
    public FlowProblem OnMesh(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        var names = GroupNames.OfFacets(mesh);
        var inside = mesh.RootTags.Where(tag => !mesh.IsBoundary(mesh.FindFacet(tag.Vertices))).ToList();
        int Inner(string? name) => name is null ? 0 : inside.Count(tag => tag.Groups.Any(group => group.Matches(name)));
        string facets = mesh.Dimension == 2 ? "edges" : "faces";
        foreach (var condition in problem.Boundaries)
        {
            if (Inner(names.Find(condition.Name)) is not (> 0 and var count) || InnerWalls.MayLieInside(condition))
                continue;
            faults.Add(
                new Fault($"'{condition.Name}' has {count} {facets} inside the fluid, where only a wall can lie, and no condition of the "
                + $"type \"{condition.TypeWord}\"; give those a group of their own, or remove the condition",
                    $"boundary.{condition.Name}"));
        }

        Quantity WithSection(Quantity quantity) =>
            quantity is FluxQuantity flux ? AsSection(problem, flux, names.Find(flux.Boundary), Inner(names.Find(flux.Boundary)) > 0)
                : quantity;
        problem = problem with { Quantities = [.. problem.Quantities.Select(WithSection)] };
        return WithKnownRegions(WithBoundaries(problem, (name, key) =>
        {
            if (Find(names, name, key) is not { } known)
                return name;
            if (key.StartsWith("boundary.", StringComparison.Ordinal) || Inner(known) is not (> 0 and var inner))
                return known;
            if (mesh.FacetsOf(known).Any())
                warnings.Add($"{key}: the {inner} {facets} of '{known}' that lie inside the fluid are no wall, and do not count");
            else
                faults.Add(new Fault($"'{known}' lies inside the fluid, so it is no boundary; to make it one, give it type = \"wall\"",
                    key));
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
    public static string KeyOf(BoundaryQuantity quantity) => quantity switch
    {
        ForceQuantity => "force",
        LoadQuantity => "torque",
        FluxQuantity => "flux",
        SeparationQuantity point => point.Key,
        _ => "mean_pressure",
    };

    private string? Find(GroupNames names, string name, string key)
    {
        string? known = names.Find(name);
        if (known is null && !faults.Exists(fault => fault.Key == key || fault.Key == $"boundary.{name}.where"))
            faults.Add(new Fault(names.WhyUnknown(name), key));
        return known;
    }

    // A name is that of a region only if no group of facets has it.
    private Quantity AsSection(FlowProblem problem, FluxQuantity flux, string? group, bool isInner)
    {
        string? region = group is null ? GroupNames.OfCells(problem.Mesh).Find(flux.Boundary) : null;
        if (region is null && (group is null || (!isInner && flux.Direction is null)))
            return flux;
        var section = new GroupFluxQuantity(flux, region ?? group!, IsRegion: region is not null);
        ProblemBuilder.Attempt(faults, () => OrientedSection.Of(problem, problem.Mesh, section));
        return section;
    }

    private FlowProblem WithKnownRegions(FlowProblem problem)
    {
        if (Array.TrueForAll(problem.Coefficients, data => data.Regions.Count == 0))
            return problem;
        var names = GroupNames.OfCells(problem.Mesh);
        T Known<T>(T data, string key)
            where T : RegionalData =>
            data with { Regions = [.. data.Regions.Select(on => (Find(names, on.Region, $"{key}.{on.Region}") ?? on.Region, on.Value))] };
        var (fluid, drag) = (problem.Fluid, problem.QuadraticDrag);
        return problem with
        {
            Reaction = Known(problem.Reaction, "flow.reaction"),
            QuadraticDrag = drag is null ? null : drag with { Coefficient = Known(drag.Coefficient, QuadraticDrag.Key) },
            Fluid = fluid.Field is not { } field ? fluid
                : fluid with { Field = new(Known(field.Values, ViscosityField.Key), field.HasDefault) },
        };
    }
}
