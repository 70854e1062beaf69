using Stokesmith.Meshes;

namespace Stokesmith.Flows;

internal enum Equations { NavierStokes, Stokes }

/// <summary>ρ(u·∇)u − div(viscous stress) + σu + ∇p = f and div u = 0, with what to compute and how.</summary>
/// <param name="Mesh">The first mesh; every boundary that the problem names is one of its groups.</param>
internal sealed record FlowProblem(Mesh Mesh, Fluid Fluid)
{
    public string? Title { get; init; }

    /// <summary>The order of the mesh file's geometry; 1 without a file.</summary>
    public int MeshOrder { get; init; } = 1;

    /// <summary>
    /// Where the domain is known: a mesh of it with cells about 2ⁿ times as wide as the first mesh's, or null if there is none.
    /// A solution on such a mesh only serves as a starting guess.
    /// </summary>
    public Func<int, Mesh?>? CoarserMesh { get; init; }

    public Equations Equations { get; init; }

    public Reaction Reaction { get; init; } = Reaction.None;

    public VectorField Force { get; init; } = VectorField.Zero;

    /// <summary>Whether <see cref="Force"/> was derived from <see cref="Exact"/>.</summary>
    public bool ForceIsExact { get; init; }

    public IReadOnlyList<BoundaryCondition> Boundaries { get; init; } = [];

    public IReadOnlyList<Quantity> Quantities { get; init; } = [];

    public IReadOnlyList<Line> Lines { get; init; } = [];

    public ExactSolution? Exact { get; init; }

    public MethodSettings Method { get; init; } = new();

    public NonlinearSettings Nonlinear { get; init; } = new();

    /// <summary>Null without an <c>[adapt]</c> table.</summary>
    public AdaptSettings? Adapt { get; init; }

    /// <summary>What reading the input gave cause to say; the result repeats it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public bool HasConvection => Equations == Equations.NavierStokes && Fluid.Density != 0;

    public bool IsLinear => !HasConvection && Fluid.Law is null;

    public bool HasTolerance => (Adapt?.Tolerance ?? Adapt?.AbsoluteTolerance) is not null || Quantities.Any(q => q.Tolerance is not null);

    public bool IsAdaptive => Adapt is not null || HasTolerance;

    /// <summary>The factor of (u·∇)u at this blend of a continuation; zero for Stokes flow.</summary>
    public double Inertia(double blend) => HasConvection ? blend * Fluid.Density : 0;

    /// <summary>The condition on a boundary edge of the first mesh or of a refinement.</summary>
    public BoundaryCondition ConditionOn(Mesh mesh, int edge)
    {
        foreach (var group in mesh.EdgeGroups(edge))
        {
            foreach (var condition in Boundaries)
            {
                if (group.Matches(condition.Name))
                    return condition;
            }
        }

        return BoundaryCondition.DefaultWall;
    }
}
