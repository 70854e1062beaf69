using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Iterations;
using Stokesmith.Schemes.Multigrid.Operators;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Multigrid;

/// <summary>A scheme's equations about one state. Every degree of the multigrid samples them, each at points of its own.</summary>
internal sealed record LinearisedFlow(PrimalScheme Scheme, double[] State, Stage Stage, Linearisation Linearisation)
{
    /// <summary>For each held cell, what its Jacobian has beside the tangents at its points; null for most.</summary>
    public required CellRemainder?[] Remainders { get; init; }

    /// <summary>Whether the points are the scheme's own, at which primal-dual steps keep their tangents.</summary>
    public bool IsExact { get; private init; } = true;

    public TangentParts Parts => new Momentum(Scheme.Problem, Stage).Parts(Linearisation.IsFrozen);

    /// <summary>The same for other points. No stress was predicted there, so a primal-dual step takes its cautious first tangent.</summary>
    public LinearisedFlow Elsewhere() =>
        this with { IsExact = false, Linearisation = Linearisation.IsPrimalDual ? Linearisation.PrimalDual(0) : Linearisation };

    public PointTangents Sampler(MeshGeometry geometry, Quadrature rule) =>
        new(Scheme, State, Stage, Linearisation, new CellPoints(geometry, rule), IsExact ? Scheme.CellTangents : null);
}
