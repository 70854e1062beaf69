using Stokesmith.Meshes;
using Stokesmith.Meshes.Refining;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity;

/// <summary>What a study asks of the level after the one on this mesh.</summary>
/// <param name="Model">How the errors scale on this level.</param>
/// <param name="NextModel">How they will scale on the next level, whose degree may be higher.</param>
internal sealed record Demand(Mesh Mesh, IReadOnlyList<Goal> Goals, ErrorModel Model, ErrorModel NextModel)
{
    /// <summary>Whether only a budget can end the run.</summary>
    public bool IsEndless { get; init; }

    /// <summary>Whether this mesh reached only an easier problem, so that the next one must differ even if the budget is full.</summary>
    public bool IsContinuing { get; init; }

    /// <summary>Whether the mesh is fine enough, and only the steps in time must be shorter.</summary>
    public bool KeepsMesh { get; init; }

    /// <summary>The largest factor in the cells, if the study has its own.</summary>
    public double? Growth { get; init; }

    /// <summary>A limit of the study's own that forbids the next level; null if there is none.</summary>
    public string? Limit { get; init; }

    public bool RaisesDegree => NextModel.Degree > Model.Degree;
}

/// <summary>The answer to a demand.</summary>
/// <param name="Refinement">Null if the mesh stays and only the degree or the steps in time change.</param>
internal sealed record NextLevel(Demand Demand, Refinement? Refinement)
{
    public Mesh Mesh => Refinement?.Mesh ?? Demand.Mesh;
}
