using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Solid.Selections;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Features;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid;
using Stokesmith.Meshes.Solid.Curved;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Solid;

/// <summary>Puts a problem on the first mesh of a solid: shapes its boundaries, selects them, and glues its periodic pairs.</summary>
internal sealed class SolidPlacement(FlowDescription description, IReadOnlyList<BoundaryShape> shapes, SolidMesher mesher)
{
    // A face shows only one border at a time, so a grid is made anew up to this many times.
    private const int MostGrids = 12;

    // Each plane of a jump in the data runs through the whole mesh. Further ones are left to the quadrature and the refinement.
    private const int MostDataPlanes = 12;

    private const int MostNamed = 5;

    private readonly PeriodicPairs pairs = new(description);

    /// <exception cref="InputException">There is no mesh with these boundaries.</exception>
    public FlowProblem Place(List<Fault> faults)
    {
        var problem = OnMesh(0, faults)!;
        Mesh? Coarser(int n)
        {
            List<Fault> lost = [];
            var coarse = ProblemBuilder.Attempt(lost, () => OnMesh(n, lost));
            return lost.Count == 0 && coarse?.Mesh.CellCount < problem.Mesh.CellCount / 2 ? coarse.Mesh : null;
        }

        return problem with
        {
            MeshIsGenerated = mesher.IsGenerated,
            MeshOrder = mesher.FileOrder ?? 1,
            CoarserMesh = mesher.FileOrder is null ? Coarser : null,
        };
    }

    // The flow is smooth in each cell only if the planes on which data jump or kink are made of faces.
    private static IEnumerable<FlatSurface> SwitchPlanes(IEnumerable<ScalarData> fields)
    {
        var tape = FeatureTape.Of([.. fields.Select(field => field.Formula).OfType<Formula>()]);
        for (int step = 0; step < tape?.Steps.Length; step++)
        {
            if (!tape.CanHaveFeature[step] || tape.Steps[step].Operation < Operation.Abs
                || tape.Level(step) is not { PolynomialDegree: 1 } level)
            {
                continue;
            }

            var slope = new Point(level.Derivative(0).Evaluate(0), level.Derivative(1).Evaluate(0), level.Derivative(2).Evaluate(0));
            if (slope.Length > 0)
                yield return new FlatSurface(-level.Evaluate(0) / slope.Length * (slope / slope.Length), slope / slope.Length);
        }
    }

    private FlowProblem? OnMesh(int coarsening, List<Fault> faults)
    {
        var inner = DataPlanes([.. description.Force.Entries, .. description.Coefficients.SelectMany(data => data.Fields)]);
        List<FlatSurface> planes = [.. inner, .. DataPlanes(description.Boundaries.SelectMany(condition => condition.Velocity.Entries))];
        if (mesher.Make(planes, coarsening) is not { } mesh)
            return null;

        double size = mesh.Diameter();
        var selections = new FaceSelections(shapes, size, isFromFile: mesher.FileOrder is not null);
        for (int grid = 0; grid < MostGrids && selections.Planes(mesh).ToList() is { Count: > 0 } borders; grid++)
        {
            planes.AddRange(borders);
            var earlier = mesh;
            mesh = mesher.Make(planes, coarsening)!;
            if (mesh.Vertices.SequenceEqual(earlier.Vertices))
                break;
        }

        List<string> warnings = [.. description.Warnings, .. mesher.Warnings];
        mesh = WithTrueShapes(mesh, selections, faults);
        var fitting = new FlatFitting([.. PeriodicNames(mesh)]);
        foreach (var plane in pairs.Exist ? [] : inner)
            mesh = fitting.Fit(mesh, plane, Enumerable.Range(0, mesh.EdgeCount));
        mesh = selections.Name(selections.Fit(mesh, fitting, mayBisect: !pairs.Exist));
        mesh = pairs.Exist ? mesh : FitToVelocities(mesh, fitting);
        faults.AddRange([.. selections.Empty(mesh), .. UnknownNames(mesh)]);

        BoundaryFault[] misfits = [.. selections.Misfits(mesh)];
        warnings.AddRange([.. misfits.Select(Warning), .. mesher.FileOrder is null ? [] : ShapeWarnings(mesh)]);
        var completed = description with { Warnings = warnings };
        if (pairs.Exist)
            (mesh, completed) = Glue(mesh, new PeriodicPairs(completed));
        return new FlowProblem(mesh, completed) { BoundaryFault = misfits.Append(mesher.Fault).MaxBy(fault => fault?.Size) };
    }

    // A mesh that the user has set is solved as it is, unless it may be refined for a tolerance anyway.
    private FlatSurface[] DataPlanes(IEnumerable<ScalarData> fields) =>
        description.HasTolerance || mesher.IsGenerated ? [.. SwitchPlanes(fields).Take(MostDataPlanes)] : [];

    private Mesh FitToVelocities(Mesh mesh, FlatFitting fitting)
    {
        foreach (var condition in description.Boundaries)
        {
            foreach (var plane in DataPlanes(condition.Velocity.Entries))
            {
                if (GroupNames.OfFacets(mesh).Find(condition.Name) is { } name)
                    mesh = fitting.Fit(mesh, plane, mesh.FacetsOf(name).SelectMany(mesh.FaceEdges));
            }
        }

        return mesh;
    }

    private static string Warning(BoundaryFault misfit) => $"{misfit.Text}; no reported error includes that"
        + (double.IsFinite(misfit.Size) ? "" : ", and no tolerance counts as met; make the patch a group of a mesh file, or in an "
            + "extrusion draw it in domain.regions, or give the whole wall one velocity that is zero beyond it, as \"max(0, …)\" is");

    private IEnumerable<string> ShapeWarnings(Mesh mesh)
    {
        string Name(int face) => mesh.FacetGroups(face) is [var group, ..] ? $"'{group.Label}'" : "the boundary";
        foreach (var (face, degrees) in Faceting.Find(mesh))
        {
            yield return $"{Name(face)} at {mesh.FacetCentre(face).ToString(3)} is made of flat faces that turn by about "
                + Invariant($"{degrees:G2}°; errors refer to this polyhedron, and none includes its distance from a curved surface; ")
                + (description.ConditionOn(mesh, face).Kind == BoundaryKind.Slip ? "with slip the flow is then wrong altogether; " : "")
                + $"give the boundary its {(mesher.HasSection ? "`circle`" : "`sphere` or `cylinder`")}, or use a mesh of second order";
        }

        var bulging = mesh.BoundaryFacets.Where(face => mesh.TagOfFace(face) is { Bulges: true, Surface: null });
        string[] curved = [.. bulging.Select(Name).Distinct()];
        if (mesher.FileOrder > 1 && curved.Length > 0)
        {
            yield return $"the mesh file's curved cells are taken as the true shape of {string.Join(", ", curved.Take(MostNamed))}, and no "
                + "reported error includes their distance from it; if it is a sphere or a cylinder, say so";
        }
    }

    private static (Mesh Mesh, FlowDescription Description) Glue(Mesh mesh, PeriodicPairs written)
    {
        var found = written.On(mesh);
        var sides = found.ConvertAll(pair => new FacePair(mesh, pair.Name, pair.Partner!));
        foreach (var (pair, both) in found.Zip(sides))
        {
            if (both.Mismatch() is { } cause)
                throw PeriodicPairs.Refusal(pair, cause);
        }

        PeriodicPairs.CheckOverlap(found, mesh);
        var (glued, moved) = FaceGluing.Glue(mesh, sides);
        return written.Complete(found, glued, FaceGluing.WithTwoCellsAcross(glued), moved);
    }

    private IEnumerable<string> PeriodicNames(Mesh mesh) => description.Boundaries.Where(condition => condition.Partner is not null)
        .SelectMany(pair => new[] { pair.Name, pair.Partner! }).Select(name => GroupNames.OfFacets(mesh).Find(name)).OfType<string>();

    private IEnumerable<Fault> UnknownNames(Mesh mesh)
    {
        var names = GroupNames.OfFacets(mesh);
        return shapes.Where(shape => shape.Where is null && names.Find(shape.Name) is null)
            .Select(shape => new Fault(names.WhyUnknown(shape.Name), $"boundary.{shape.Name}"));
    }

    // In an extrusion a ball is a circle of the section, which has it already.
    private RoundSurface? SurfaceOf(BoundaryShape shape) =>
        shape.Cylinder is var (point, direction, radius) ? new CylinderSurface(point, direction, radius)
        : shape.Ball is { } ball && !mesher.HasSection ? new SphereSurface(ball.Center, ball.Radius)
        : null;

    // Shapes go to whole faces before any is split, since a new vertex on a flat face would not lie on the surface.
    private Mesh WithTrueShapes(Mesh mesh, FaceSelections selections, List<Fault> faults)
    {
        if (!shapes.Any(shape => SurfaceOf(shape) is not null))
            return mesh;
        var named = selections.Name(mesh);
        var names = GroupNames.OfFacets(named);
        List<(string, RoundSurface)> surfaces = [];
        foreach (var shape in shapes)
        {
            if (SurfaceOf(shape) is { } surface && names.Find(shape.Name) is { } known)
                surfaces.Add((known, surface));
        }

        return ProblemBuilder.Attempt(faults, () => TrueShapes.Apply(named, surfaces)) ?? mesh;
    }
}
