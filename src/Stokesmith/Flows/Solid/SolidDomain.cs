using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows.Solid;

/// <summary>A domain of three dimensions.</summary>
internal abstract record SolidDomain : IDomain
{
    public FlowProblem? Place(FlowDescription description, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults)
    {
        faults.Add(new Fault("a solid cannot be meshed", "domain"));
        return null;
    }

    public FlowProblem Audit(FlowProblem problem, List<string> warnings) => problem;
}

internal sealed record BoxDomain(Box Box, int[]? Divisions, double? Size) : SolidDomain;

internal sealed record FileSolid(Mesh Mesh, int MeshOrder) : SolidDomain;

internal sealed record ExtrusionExtent(double From, double To, int? Layers);

internal sealed record ExtrudedDomain(Domain Section, ExtrusionExtent Extent) : SolidDomain;
