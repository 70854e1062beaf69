using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Solid.Selections;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Solid;
using Stokesmith.Meshes;
using Stokesmith.Meshes.Solid.Refining;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Solid;

/// <summary>Makes the first meshes of a solid, before their boundaries are selected, shaped and glued.</summary>
/// <param name="Make">
/// From planes, which a generated mesh may take as grid planes, and a number n: a mesh with cells about 2ⁿ times as wide as the first
/// mesh's. It is null if there is none for that n.
/// </param>
internal sealed record SolidMesher(Func<IReadOnlyList<FlatSurface>, int, Mesh?> Make)
{
    /// <summary>Whether the cells were chosen here, and not by the user.</summary>
    public bool IsGenerated { get; init; }

    /// <summary>The order of a mesh file's geometry; null without a file.</summary>
    public int? FileOrder { get; init; }

    /// <summary>Whether it extrudes a plane mesh.</summary>
    public bool HasSection { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public BoundaryFault? Fault { get; init; }
}

/// <summary>A domain of three dimensions.</summary>
internal abstract record SolidDomain : IDomain
{
    public FlowProblem? Place(FlowDescription description, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults) =>
        ProblemBuilder.Attempt(faults, () => new SolidPlacement(description, shapes, Mesher(description, shapes)).Place(faults));

    public virtual IDomain Opened(Func<FacetTag, bool> isWall) => this;

    /// <summary>A solid's misfits are known once it is placed.</summary>
    public FlowProblem Audit(FlowProblem problem, List<string> warnings) => problem;

    /// <summary>
    /// About how many cells a first mesh should have if the case does not say. An adaptive run also solves one degree higher on each
    /// mesh, and raises the degree, so it starts coarser.
    /// </summary>
    protected static int UsualCells(FlowDescription description) => description.IsAdaptive ? 800 : 4000;

    /// <summary>Equal steps, with a level at each plane that is normal to this axis. A level nearby gives way to it.</summary>
    protected static double[] LevelsThrough(double[] equal, IReadOnlyList<FlatSurface> planes, int axis)
    {
        const double Nearby = 0.4;
        double step = equal[1] - equal[0], thinnest = FlatFitting.Thinnest * step;
        List<double> kept = [equal[0], equal[^1]];
        foreach (var plane in planes.Where(plane => Math.Abs(plane.Normal[axis]) == 1))
        {
            double level = Scalars.Roundest(plane.Through[axis], 1e-15 * (Math.Abs(equal[0]) + Math.Abs(equal[^1])));
            if (level > equal[0] && level < equal[^1] && kept.TrueForAll(other => Math.Abs(other - level) > thinnest))
                kept.Add(level);
        }

        return [.. kept.Concat(equal.Where(level => kept.TrueForAll(other => Math.Abs(other - level) > Nearby * step))).Order()];
    }

    /// <exception cref="InputException">It cannot be meshed.</exception>
    protected abstract SolidMesher Mesher(FlowDescription description, IReadOnlyList<BoundaryShape> shapes);
}

/// <summary>A mesh of tetrahedra that the user brings.</summary>
internal sealed record FileSolid(Mesh Mesh, int MeshOrder) : SolidDomain
{
    public override IDomain Opened(Func<FacetTag, bool> isWall)
    {
        var mesh = Mesh;
        while (Slits.EdgesToHalve(mesh, isWall) is { Count: > 0 } edges)
            mesh = EdgeSplitting.Split(mesh, edges, []);
        return this with { Mesh = Slits.Open(mesh, isWall) };
    }

    protected override SolidMesher Mesher(FlowDescription description, IReadOnlyList<BoundaryShape> shapes) =>
        new((_, coarsening) => coarsening == 0 ? Mesh : null) { FileOrder = MeshOrder };
}
