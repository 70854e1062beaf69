using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows;

/// <summary>Puts a problem on its domain: meshes that, finds the boundaries that the problem names, and checks the whole.</summary>
internal sealed class ProblemBuilder
{
    /// <summary>The key of faults that follow from all boundary conditions together.</summary>
    public const string AllBoundaries = "boundary";

    private readonly List<Fault> faults;
    private readonly List<string> warnings;

    private ProblemBuilder(FlowProblem draft, List<Fault> faults) => (this.faults, warnings) = (faults, [.. draft.Warnings]);

    /// <summary>A problem to fill in. Its mesh only holds the place of the one that <see cref="Build"/> makes.</summary>
    public static FlowProblem Draft(Fluid fluid) =>
        new(StructuredMesh.Rectangle(default, new Point(1, 1), 1, 1, GridCells.Diagonal), fluid);

    /// <summary>
    /// The problem, which may be solved only if nothing was added to <paramref name="faults"/>; null if there is no mesh.
    /// </summary>
    public static FlowProblem? Build(FlowProblem draft, Domain? domain, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults)
    {
        faults.AddRange(SettingChecks.Faults(draft));
        var builder = new ProblemBuilder(draft, faults);
        if (domain is null || builder.OnMesh(draft, domain, shapes) is not { } meshed)
            return null;
        var problem = builder.WithKnownNames(meshed);
        faults.AddRange(FieldChecks.Faults(problem));
        faults.AddRange(BoundaryChecks.Conflicts(problem));

        // With a boundary missing or undefined, what follows would only be its consequence.
        if (!faults.Exists(fault => fault.Key?.Split('.')[0] is "boundary" or "exact" or "flow"))
        {
            faults.AddRange(BoundaryChecks.Unanchored(problem));
            FluxBalance.Check(problem, faults, builder.warnings);
        }

        return problem with { Warnings = builder.warnings };
    }

    private static Mesh? Shaped(Mesh? mesh, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults)
    {
        if (mesh is null)
            return null;
        foreach (var shape in shapes)
            mesh = shape.Where is null ? mesh : mesh.WithSelection(shape.Name, shape.Where);
        foreach (var shape in shapes)
        {
            string? name = GroupNames.OfEdges(mesh).Find(shape.Name);
            if (shape.Where is not null && name != shape.Name)
                faults.Add(EmptySelection(shape.Name, mesh.BoundingBox()));
            else if (name is null)
                faults.Add(new Fault(GroupNames.OfEdges(mesh).WhyUnknown(shape.Name), $"boundary.{shape.Name}"));
            else if (shape.Circle is { } circle)
                mesh = Attempt(() => mesh.WithCircle(name, circle), faults) ?? mesh;
        }

        return mesh;
    }

    private static Fault EmptySelection(string name, (Point Lower, Point Upper) box) =>
        new($"this holds on both ends of no boundary edge; the domain spans {box.Lower} to {box.Upper}", $"boundary.{name}.where");

    private static T? Attempt<T>(Func<T?> make, List<Fault> faults)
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

    private FlowProblem? OnMesh(FlowProblem draft, Domain domain, IReadOnlyList<BoundaryShape> shapes) => Attempt(() =>
    {
        List<Point> points = [];
        foreach (var quantity in draft.Quantities)
            points.AddRange(quantity.Points);
        var (first, coarser) = domain.Discretise(
            new MeshWishes(draft.IsAdaptive, [.. shapes.Select(shape => shape.Where).OfType<Func<Point, bool>>()], points));
        Mesh? Coarser(int n)
        {
            List<Fault> lost = [];
            return Shaped(Attempt(() => coarser(n), lost), shapes, lost) is { } mesh && lost.Count == 0 ? mesh : null;
        }

        return draft with
        {
            Mesh = Shaped(first, shapes, faults)!,
            MeshOrder = domain.Order,
            CoarserMesh = coarser is null ? null : Coarser,
        };
    }, faults);

    private FlowProblem WithKnownNames(FlowProblem problem)
    {
        var (mesh, names) = (problem.Mesh, GroupNames.OfEdges(problem.Mesh));
        string Boundary(string name, string key)
        {
            if (names.Find(name) is not { } known)
            {
                if (!faults.Exists(fault => fault.Key == key || fault.Key == $"boundary.{name}.where"))
                    faults.Add(new Fault(names.WhyUnknown(name), key));
                return name;
            }

            int outer = mesh.EdgesOf(known).Count(),
                inner = mesh.RootTags.Count(tag => tag.Groups.Any(group => group.Matches(known))) - outer;
            if (outer == 0)
                faults.Add(new Fault($"'{known}' lies inside the fluid, so it is no boundary", key));
            else if (inner > 0)
                warnings.Add($"{key}: the {inner} edges of '{known}' that lie inside the fluid do not count");
            return known;
        }

        return problem with
        {
            Boundaries = [.. problem.Boundaries.Select(
                condition => condition with { Name = Boundary(condition.Name, $"boundary.{condition.Name}") })],
            Quantities = [.. problem.Quantities.Select(quantity =>
                quantity is BoundaryQuantity on
                    ? on with { Boundary = Boundary(on.Boundary, $"quantity.{on.Name}.{KeyOf(on)}") }
                    : quantity)],
            Lines = [.. problem.Lines.Select(
                line => line is BoundaryLine on ? on with { Boundary = Boundary(on.Boundary, $"line.{on.Name}.boundary") } : line)],
            Reaction = problem.Reaction.Regions.Count == 0
                ? problem.Reaction
                : WithKnownRegions(problem.Reaction, GroupNames.OfCells(mesh)),
        };
    }

    private static string KeyOf(BoundaryQuantity quantity) =>
        quantity switch { ForceQuantity => "force", TorqueQuantity => "torque", FluxQuantity => "flux", _ => "mean_pressure" };

    private Reaction WithKnownRegions(Reaction reaction, GroupNames names)
    {
        foreach (var (region, _) in reaction.Regions.Where(pair => names.Find(pair.Region) is null))
            faults.Add(new Fault(names.WhyUnknown(region), $"flow.reaction.{region}"));
        return reaction with { Regions = [.. reaction.Regions.Select(pair => (names.Find(pair.Region) ?? pair.Region, pair.Value))] };
    }
}
