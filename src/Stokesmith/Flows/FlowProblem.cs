using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Plane;
using Stokesmith.Meshes;

namespace Stokesmith.Flows;

/// <summary>A flow's description on its first mesh.</summary>
internal sealed record FlowProblem : FlowDescription
{
    public FlowProblem(Mesh mesh, Fluid fluid)
        : base(fluid) => Mesh = mesh;

    public FlowProblem(Mesh mesh, FlowDescription description)
        : base(description) => Mesh = mesh;

    /// <summary>The first mesh; every boundary that the problem names is one of its groups.</summary>
    public Mesh Mesh { get; init; }

    /// <summary>Whether the mesher chose the first mesh, and not the user by a file or a grid.</summary>
    public bool MeshIsGenerated { get; init; }

    /// <summary>The order of the mesh file's geometry; 1 without a file.</summary>
    public int MeshOrder { get; init; } = 1;

    /// <summary>
    /// Where the domain is known: a mesh of it with cells about 2ⁿ times as wide as the first mesh's, or null if there is none.
    /// A solution on such a mesh only serves as a starting guess.
    /// </summary>
    public Func<int, Mesh?>? CoarserMesh { get; init; }

    /// <summary>How the first mesh falls short of the written boundary, if it does.</summary>
    public BoundaryFault? BoundaryFault { get; init; }

    /// <summary>What <see cref="BoundaryAudit"/> holds the mesh against; null if the case has neither <c>where</c> nor curves.</summary>
    public WrittenBoundary? Written { get; init; }

    /// <summary>Whether the velocities as written carry a net flux beyond rounding into an enclosure, corrected or not.</summary>
    public bool HasFluxMismatch { get; init; }

    /// <summary>The problem whose periodic boundaries are open ends, which is how a stream function sees them.</summary>
    public FlowProblem CutOpen() => Mesh.Periodicity is null ? this : this with
    {
        Boundaries = [.. Boundaries.Select(on => on.Kind == BoundaryKind.Periodic ? new(on.Name, BoundaryKind.Outlet) : on)],
    };

    /// <summary>The likely relative error of averaging over the depth, which no error bar includes; null without a depth.</summary>
    public double? ModelError { get; init; }

    /// <summary>Null unless this is a steady flow in the plane.</summary>
    public PlaneSteadyProblem? AsPlaneSteady() => PlaneSteadyProblem.Of(this);
}
