using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Solid;

/// <summary>A domain of three dimensions.</summary>
internal abstract record SolidDomain : IDomain
{
    public FlowProblem? Place(FlowDescription description, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults) =>
        ProblemBuilder.Attempt(faults, () => new FlowProblem(Discretise(description), description));

    public FlowProblem Audit(FlowProblem problem, List<string> warnings) => problem;

    protected virtual Mesh Discretise(FlowDescription description) => throw new InputException("this solid cannot be meshed", "domain");
}

internal sealed record FileSolid(Mesh Mesh, int MeshOrder) : SolidDomain
{
    protected override Mesh Discretise(FlowDescription description) => Mesh;
}

internal sealed record BoxDomain(Geometry.Box Box, int[]? Divisions, double? Size) : SolidDomain
{
    protected override Mesh Discretise(FlowDescription description) =>
        Meshes.Solid.BoxMesh.Create(Box.Lower, Box.Upper, Divisions?[0] ?? 4, Divisions?[1] ?? 4, Divisions?[2] ?? 4);
}

internal sealed record ExtrusionExtent(double From, double To, int? Layers);

internal sealed record ExtrudedDomain(Plane.Domain Section, ExtrusionExtent Extent) : SolidDomain;
