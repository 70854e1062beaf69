using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fluids;
using Stokesmith.Iterations;
using Stokesmith.Schemes.Primal.Coefficients;

namespace Stokesmith.Schemes.Primal;

/// <summary>The <see cref="MomentumTangent"/>s of a scheme's state at the points of a map. Each thread needs its own.</summary>
/// <param name="memory">Where primal-dual steps keep their tangents, which only the points of the scheme's own rule may do.</param>
internal sealed class PointTangents(
    PrimalScheme scheme, double[] state, Stage stage, Linearisation linearisation, CellPoints map, TangentMemory? memory)
{
    private readonly Momentum momentum = new(scheme.Problem, stage);
    private readonly FunctionValues u = new(scheme.VelocityElement, map, scheme.Space.Frame.Components);
    private readonly ViscousTangent[] viscous = new ViscousTangent[scheme.HasLaw ? map.Count : 1];
    private readonly CellCoefficients coefficients = new(scheme, map);
    private readonly double[] local = new double[scheme.Space.LocalSize];
    private readonly MomentumTangent[] tangents = new MomentumTangent[map.Count];

    public CellPoints Map => map;

    /// <summary>Moves the map to a cell. What a coefficient has in a feature there is left to the scheme's remainder.</summary>
    public MomentumTangent[] On(int cell)
    {
        map.MoveTo(cell);
        scheme.Space.Gather(cell, state, local);
        u.Set(local);
        coefficients.Update();
        var reaction = scheme.Problem.Reaction.IsZero || scheme.Drag.Matrix(cell) is not null
            ? null
            : scheme.Problem.Reaction.In(map.Mesh, cell);
        bool hasLaw = scheme.HasLaw;
        var kept = hasLaw && linearisation.IsPrimalDual ? memory : null;
        kept?.Recall(cell, viscous);
        for (int q = 0; q < tangents.Length; q++)
        {
            var gradient = u.VectorGradient(q);
            if (hasLaw)
                scheme.Linearise(ref viscous[q], gradient, momentum.Blend, linearisation);
            else if (coefficients.Viscosities[q] != viscous[0].Viscosity)
                viscous[0] = ViscousTangent.Newtonian(coefficients.Viscosities[q], default);
            double sigma = reaction?.At(map.Positions[q]) ?? 0;
            momentum.Linearise(
                u.Vector(q), gradient, sigma, coefficients.Betas[q], viscous[hasLaw ? q : 0], linearisation.IsFrozen, ref tangents[q]);
        }

        kept?.Keep(cell, viscous);
        return tangents;
    }
}
