using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows.Settings;
using Stokesmith.Runtime;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Hierarchical;

/// <summary>
/// The estimator of Araya, Poza and Valentin for the energy error (μ|u − u_h|₁² + σ‖u − u_h‖² + ‖p − p_h‖²/μ)^½:
/// η_T² = e_T² + ½ Σ e_F² + μ‖div u_h‖²_T, where e_T and e_F solve the local problems of <see cref="HierarchicalBubbles"/>.
/// A facet on an outlet or a slip wall counts in full.
/// </summary>
internal sealed class HierarchicalEstimator : IPrimalEstimator
{
    public Assessment Assess(PrimalSolution solution)
    {
        using var phase = PhaseClock.Time("estimate");
        var problem = solution.Problem;
        var mesh = solution.Mesh;
        var field = solution.Field;
        var jumps = new HierarchicalJumps(problem, field, solution.Iterate.Blend);
        int perCell = mesh.Reference.FacetCount;
        var sides = new FacetBubble[perCell * mesh.CellCount];
        var cells = mesh.Share.Map(() => new HierarchicalBubbles(problem, field, solution.Iterate.Blend, jumps), (bubbles, cell) =>
            bubbles.Solve(cell, sides.AsSpan(perCell * cell, perCell)));
        sides = mesh.Share.Complete(sides, perCell);

        var facets = new double[cells.Length];
        var indicators = new double[cells.Length];
        var velocityErrors = new double[cells.Length];
        Workers.For(cells.Length, cell =>
        {
            for (int side = 0; side < perCell; side++)
            {
                int facet = mesh.CellFacets(cell)[side];
                var (other, farSide) = mesh.Across(cell, facet);
                FacetBubble near = sides[perCell * cell + side], far = other < 0 ? default : sides[perCell * other + farSide];
                double load = jumps.Load(facet) + near.Load + far.Load, energy = near.Energy + far.Energy;
                facets[cell] += energy > 0 ? (other < 0 ? 1 : 0.5) * load * load / energy : 0;
            }

            indicators[cell] = Math.Sqrt(cells[cell].Square + facets[cell] + cells[cell].Divergence);
            velocityErrors[cell] = indicators[cell] / Math.Sqrt(cells[cell].Viscosity);
        }, 1024);

        var parts = new Dictionary<string, double>
        {
            ["elements"] = Math.Sqrt(cells.Sum(cell => cell.Square)),
            ["edges"] = Math.Sqrt(facets.Sum()),
            ["divergence"] = Math.Sqrt(cells.Sum(cell => cell.Divergence)),

            // Not in η, but the paper's upper estimate needs it: Σ h²(ρa)²‖div u_h‖²/μ.
            ["convective_divergence"] = Math.Sqrt(cells.Sum(cell => cell.Peclet * cell.Peclet * cell.Divergence)),
        };
        double reactive = Math.Pow(ErrorModel.DomainLength(mesh), 2) * cells.Max(cell => cell.Reaction / cell.Viscosity);
        return new Assessment(new Estimate(EstimatorKind.Hierarchical, Vectors.Norm(indicators), parts), indicators)
        {
            VelocityError = TrustMargins.Bubbles.Safety * Vectors.Norm(velocityErrors),
            Caveat = Caveat(solution.Scheme.Reynolds(solution.Iterate.State) + reactive > TrustMargins.Bubbles.LowViscosity),
        };
    }

    private static string Caveat(bool lowViscosity)
    {
        string shortfall = lowViscosity
            ? "; at a viscosity this low it can be 30 or more times smaller than the energy error"
            : " and can fall short of the error";
        return $"the tolerance was compared with the hierarchical estimate, which is not a bound{shortfall}; "
            + "estimator = \"auto\" estimates the velocity's error from a solution of higher degree";
    }
}
