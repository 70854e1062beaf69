using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Plane;

/// <summary>Puts a problem on the first mesh of a plane domain.</summary>
internal static class PlanePlacement
{
    /// <inheritdoc cref="IDomain.Place"/>
    public static FlowProblem? Place(FlowDescription description, Domain domain, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults)
    {
        var problem = OnMesh(description, domain, shapes, faults);
        if (problem is null && domain is OutlinedDomain outlined)
            CheckWithoutMesh(description, outlined, shapes, faults);
        return problem;
    }

    /// <inheritdoc cref="IDomain.Audit"/>
    public static FlowProblem Audit(FlowProblem problem, List<string> warnings)
    {
        var mismatch = BoundaryAudit.Mismatch(problem);
        if (mismatch is { WidensErrors: true } && problem.Time is null)
            warnings.Add($"{mismatch.Text}; the mesh cannot follow a detail so small, so nothing is proven, and errors have a lower limit");
        else if (mismatch is { Text: var text })
            warnings.Add($"{text}; the mesh cannot follow a detail so small, so nothing is proven, and no reported error includes it");
        else if (BoundaryAudit.RoundedEnd(problem) is { } rounded)
            warnings.Add($"{rounded}, which is within the rounding of the mesh file; errors refer to that vertex");

        return problem with { BoundaryFault = mismatch };
    }

    // Names need no mesh. Points, fields and conflicts are tried on what is left of the domain without its faulty items.
    private static void CheckWithoutMesh(
        FlowDescription description, OutlinedDomain domain, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults)
    {
        var selected = shapes.Where(shape => shape.Where is not null).Select(shape => shape.Name);
        description = new NameChecks(faults, []).Among(description, GroupNames.OfSides(domain.Names.Concat(selected)));
        if (domain.WithoutItemsIn(faults) is { } remains && OnMesh(description, remains, shapes, []) is { } problem)
            faults.AddRange([.. DataChecks.Faults(problem), .. BoundaryChecks.Conflicts(problem)]);
    }

    private static FlowProblem? OnMesh(
        FlowDescription description, Domain domain, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults) =>
        ProblemBuilder.Attempt(faults, () =>
        {
            List<Point> points = [];
            foreach (var quantity in description.Quantities)
                points.AddRange(quantity.Points);
            var frame = description.Frame;
            var periodic = new PeriodicSides(description);
            var fitter = new BoundaryFitter(domain, shapes, faults);
            var (first, coarser) = domain.Discretise(periodic.Locate(domain, fitter, new(description.IsAdaptive, fitter.Cuts(), points)));
            Mesh? Coarser(int n)
            {
                List<Fault> lost = [];
                Mesh Finish(Mesh coarse) => periodic.Glue(fitter.Fit(coarse, lost).Mesh.OntoAxis(frame), coarse.VertexCount).Mesh;
                var fitted = ProblemBuilder.Attempt(lost, () => coarser(n) is { } coarse ? Finish(coarse) : null);
                return lost.Count == 0 ? fitted : null;
            }

            var (mesh, selected) = fitter.Fit(first, faults);
            (mesh, description) = periodic.Glue(mesh.OntoAxis(frame), first.VertexCount);
            var curves = domain.Curves;
            return new FlowProblem(mesh, description)
            {
                MeshIsGenerated = domain is OutlinedDomain,
                MeshOrder = domain.Order,
                CoarserMesh = coarser is null ? null : Coarser,
                Written = selected is null && curves.Count == 0 && domain.ClosedGap is null
                    ? null
                    : new WrittenBoundary(selected, curves, domain.Diameter, domain.ClosedGap),
                Warnings = [.. description.Warnings, .. domain.Warnings(mesh)],
            };
        });
}
