using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Quantities;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Checks;

/// <summary>Holds integrals, extrema and points of separation against the parts of the domain that they name.</summary>
internal sealed class FieldChecks(FlowProblem problem, List<Fault> faults, List<string> warnings)
{
    /// <summary>The quantity with its region or boundary spelt as the mesh spells it.</summary>
    public Quantity Check(Quantity quantity)
    {
        if (quantity is SeparationQuantity separation && !HasOnly(separation.Boundary, on => !on.FixesVelocity))
            return quantity;
        if (quantity is SeparationQuantity { Boundary: var wall } point)
            faults.Add(new Fault($"'{wall}' is no wall to which the fluid sticks", $"quantity.{quantity.Name}.{point.Key}"));
        if (quantity is not FieldQuantity field)
            return quantity;

        if (problem.Depth is not null && (field.Formula.Uses(FlowVariable.ShearRate) || field.Formula.Uses(FlowVariable.WallShear)))
        {
            warnings.Add($"quantity.{field.Name}: shear_rate and wall_shear are those of the flow averaged over the depth; "
                + "on the two plates the shear rate is 6*speed/depth");
        }

        return field.Over is { } over ? Place(field, over, $"quantity.{field.Name}.over") : field;
    }

    private FieldQuantity Place(FieldQuantity quantity, string over, string key)
    {
        GroupNames regions = GroupNames.OfCells(problem.Mesh), boundaries = GroupNames.OfFacets(problem.Mesh);
        string? region = regions.Find(over), boundary = boundaries.Find(over);
        bool isBoundary = boundary is not null && problem.Mesh.FacetsOf(boundary).Any();
        bool usesWall = quantity.Formula.Uses(FlowVariable.WallShear);
        if (region is not null && !usesWall)
        {
            if (isBoundary)
                warnings.Add($"{key}: '{over}' names both a region and a boundary, and the region is taken");
            return quantity with { Over = region, IsOnBoundary = false };
        }

        string? cause = region is not null && !isBoundary ? $"'{region}' is a region, but wall_shear exists only on a wall"
            : boundary is null ? boundaries.WhyUnknown(over) + (regions.IsEmpty ? "" : $"; the regions are {regions.Listed()}")
            : !isBoundary ? $"'{boundary}' lies inside the fluid, so it is no boundary"
            : quantity is IntegralQuantity && HasOnly(boundary, on => on.Kind == BoundaryKind.Axis)
                ? $"'{boundary}' is the axis, which has no area"
            : usesWall && HasOnly(boundary, on => !on.FixesVelocity && on.Kind != BoundaryKind.Slip)
                ? $"'{boundary}' is no wall, so it has no wall_shear"
            : null;
        if (cause is not null && !faults.Exists(fault => fault.Key == $"boundary.{over}.where"))
            faults.Add(new Fault(cause, key));
        return quantity with { Over = boundary ?? over, IsOnBoundary = true };
    }

    private bool HasOnly(string boundary, Func<BoundaryCondition, bool> holds) =>
        problem.Mesh.FacetsOf(boundary).Select(facet => problem.ConditionOn(problem.Mesh, facet)).ToList() is [_, ..] all && all.All(holds);
}
