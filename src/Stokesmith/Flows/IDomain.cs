using Stokesmith.Flows.Boundaries;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Flows;

/// <summary>Where the fluid is. It does those steps of <see cref="ProblemBuilder"/> that differ between the plane and a solid.</summary>
internal interface IDomain
{
    /// <summary>The problem on a first mesh that has its boundaries and its periodic pairs; null if there is none.</summary>
    FlowProblem? Place(FlowDescription description, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults);

    /// <summary>The domain whose mesh is cut open along the inner facets with chosen tags. Only a mesh file has such facets.</summary>
    IDomain Opened(Func<FacetTag, bool> isWall);

    /// <summary>A faultless problem with what its mesh misses of the boundary as it was written.</summary>
    FlowProblem Audit(FlowProblem problem, List<string> warnings);
}
