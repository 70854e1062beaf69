using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Plane.Fluxes;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows;

/// <summary>Puts a problem on its domain: meshes that, finds the boundaries that the problem names, and checks the whole.</summary>
internal static class ProblemBuilder
{
    /// <summary>The key of faults that follow from all boundary conditions together.</summary>
    public const string AllBoundaries = "boundary";

    /// <summary>
    /// The problem, which may be solved only if nothing was added to <paramref name="faults"/>; null if there is no mesh.
    /// </summary>
    public static FlowProblem? Build(FlowDescription description, Domain? domain, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults)
    {
        if (description.Frame is { IsRound: true, Axis: var axis })
            description = description with { Frame = Frame.Round(axis, hasSwirl: description.Drives.Any(data => !data.Z.IsZero)) };

        faults.AddRange(SettingChecks.Faults(description));
        if (domain is null)
            return null;
        if (OnMesh(description, domain, shapes, faults) is not { } meshed)
        {
            if (domain is OutlinedDomain outlined)
                CheckWithoutMesh(description, outlined, shapes, faults);
            return null;
        }

        List<string> warnings = [.. description.Warnings];
        var problem = new NameChecks(faults, warnings).OnMesh(meshed);
        faults.AddRange([.. DataChecks.Faults(problem), .. BoundaryChecks.Conflicts(problem)]);

        if (problem.Frame.IsRound)
            new AxisChecks(problem, faults, warnings).Check();

        // With a boundary missing or undefined, or a faulty depth, what follows would only be its consequence.
        if (!faults.Exists(fault => fault.Key == "domain.depth" || fault.Key?.Split('.')[0] is "boundary" or "exact" or "flow"))
        {
            // The reaction has been checked as written, and all that follows sees the drag of the plates in it.
            problem = ShallowFlow.Average(problem, warnings);
            faults.AddRange(BoundaryChecks.Unanchored(problem));
            problem = FluxBalance.Correct(problem, faults, warnings);
        }

        var mismatch = faults.Count == 0 ? BoundaryAudit.Mismatch(problem) : null;
        if (mismatch is { Text: var text })
            warnings.Add($"{text}; the mesh cannot follow a detail so small, so nothing is proven, and no reported error includes it");
        else if (faults.Count == 0 && BoundaryAudit.RoundedEnd(problem) is { } rounded)
            warnings.Add($"{rounded}, which is within the rounding of the mesh file; errors refer to that vertex");

        return problem with { Warnings = warnings, BoundaryFault = mismatch };
    }

    // Names need no mesh. Points, fields and conflicts are tried on what is left of the domain without its faulty holes.
    private static void CheckWithoutMesh(
        FlowDescription description, OutlinedDomain domain, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults)
    {
        var selected = shapes.Where(shape => shape.Where is not null).Select(shape => shape.Name);
        description = new NameChecks(faults, []).Among(description, GroupNames.OfSides(domain.Names.Concat(selected)));
        if (domain.WithoutHolesIn(faults) is { } remains && OnMesh(description, remains, shapes, []) is { } problem)
            faults.AddRange([.. DataChecks.Faults(problem), .. BoundaryChecks.Conflicts(problem)]);
    }

    private static FlowProblem? OnMesh(
        FlowDescription description, Domain domain, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults) =>
        Attempt(faults, () =>
        {
            List<Point> points = [];
            foreach (var quantity in description.Quantities)
                points.AddRange(quantity.Points);
            var frame = description.Frame;
            var periodic = new PeriodicSides(description);
            domain = periodic.Prepare(domain);
            var fitter = new BoundaryFitter(domain, shapes, faults);
            var (first, coarser) = domain.Discretise(periodic.Locate(domain, fitter, new(description.IsAdaptive, fitter.Cuts(), points)));
            Mesh? Coarser(int n)
            {
                List<Fault> lost = [];
                Mesh Finish(Mesh coarse) => periodic.Glue(fitter.Fit(coarse, lost).Mesh.OntoAxis(frame), coarse.VertexCount).Mesh;
                var fitted = Attempt(lost, () => coarser(n) is { } coarse ? Finish(coarse) : null);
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
                Written = selected is null && curves.Count == 0 ? null : new WrittenBoundary(selected, curves, domain.Diameter),
            };
        });

    private static T? Attempt<T>(List<Fault> faults, Func<T?> make)
        where T : class
    {
        try
        {
            return make();
        }
        catch (InputException exception)
        {
            faults.AddRange(exception.Faults);
            return null;
        }
    }
}
