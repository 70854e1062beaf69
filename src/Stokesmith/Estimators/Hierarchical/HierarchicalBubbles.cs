using Stokesmith.Elements.Shapes;
using Stokesmith.Flows;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Estimators.Hierarchical;

/// <summary>What a cell gives the estimator, and its mean coefficients.</summary>
/// <param name="Square">e_T².</param>
/// <param name="Divergence">μ‖div u_h‖².</param>
/// <param name="Peclet">ρah/μ.</param>
internal readonly record struct CellBubble(double Square, double Divergence, double Viscosity, double Reaction, double Peclet);

/// <summary>One cell's share of the local problem on a facet: e_F² = (∫_F b|R_F|² + Σ Load)² / Σ Energy.</summary>
internal readonly record struct FacetBubble(double Load, double Energy);

/// <summary>
/// The local problems, each on one function b·Z with a bubble b: the error is the residual tested with it, over the root of its energy
/// ∫|Z|²(μ|∇b|² + σb²). As in the paper's tables, ∇Z is left out of that. Each thread needs its own.
/// </summary>
internal sealed class HierarchicalBubbles
{
    private readonly Mesh mesh;
    private readonly HierarchicalJumps jumps;
    private readonly HierarchicalResidual residual;
    private readonly Quadrature rule;
    private readonly BubbleTable table;
    private readonly ResidualSample[] samples;

    public HierarchicalBubbles(FlowProblem problem, PrimalField field, double blend, HierarchicalJumps jumps)
    {
        // b² has twice as high a degree as the cell has corners, and R_T is essentially of one degree more than the flow.
        bool plain = field.HighestDegree == 1 && problem.Force.PolynomialDegree <= 1 && problem.QuadraticDrag is null
            && !Array.Exists(problem.Coefficients, data => data.VariesInCells);
        mesh = field.Mesh;
        this.jumps = jumps;
        rule = Quadrature.OnCell(mesh.Reference, plain ? 2 * mesh.Reference.VertexCount + 2 : 2 * field.HighestDegree + 9);
        table = new BubbleTable(mesh.Reference, rule);
        residual = new HierarchicalResidual(problem, field, blend, rule);
        samples = new ResidualSample[rule.Count];
    }

    /// <summary>The cell's problem has the bubble b of all its corners, and Z = R_T.</summary>
    public CellBubble Solve(int cell, Span<FacetBubble> sides)
    {
        residual.MoveTo(cell);
        double load = 0, energy = 0, divergence = 0, viscosity = 0, reaction = 0, toMean = 1 / mesh.Reference.Measure;
        for (int q = 0; q < rule.Count; q++)
        {
            var sample = samples[q] = residual.At(q);
            double weight = rule.Weights[q] * sample.Determinant, square = weight * sample.Residual.Dot(sample.Residual);
            ref readonly var bubble = ref table.OfCell[q];
            load += square * bubble.Value;
            energy += square * Energy(sample, bubble.Value, bubble.Gradient);
            divergence += weight * sample.Viscosity * sample.Divergence * sample.Divergence;
            viscosity += toMean * rule.Weights[q] * sample.Viscosity;
            reaction += toMean * rule.Weights[q] * sample.Reaction;
        }

        for (int side = 0; side < sides.Length; side++)
            sides[side] = OnSide(cell, side, Math.Min(1, Math.Sqrt(viscosity / reaction) / mesh.FacetSize(mesh.CellFacets(cell)[side])));
        double peclet = residual.LargestMomentum * mesh.Size(cell) / viscosity;
        return new CellBubble(energy > 0 ? load / energy * load : 0, divergence, viscosity, reaction, peclet);
    }

    private static double Energy(in ResidualSample sample, double bubble, Point referenceGradient)
    {
        var gradient = sample.Inverse.Transposed * referenceGradient;
        return sample.Viscosity * gradient.Dot(gradient) + sample.Reaction * bubble * bubble;
    }

    // A facet with the centre M has its bubble on the simplex that it spans with M + α(C − M), where C is the corner opposite.
    // The factor α = min(1, √(μ/σ)/h_F) squeezes that to the width of a reactive layer. Z is R_F, extended.
    private FacetBubble OnSide(int cell, int side, double alpha)
    {
        var jump = jumps.On(mesh.CellFacets(cell)[side]);
        if (jump.IsEmpty)
            return default;
        double[] extension = jumps.Extension(cell, side, table);
        var shift = (1 - alpha) * table.Median(side);
        var tilt = (1 - alpha) / (mesh.Dimension * alpha) * table.DepthGradient(side);
        double load = 0, energy = 0;
        for (int q = 0; q < rule.Count; q++)
        {
            var bubble = table.OfSides[side][q];
            var sample = alpha == 1 ? samples[q] : residual.At(rule.Points[q] + bubble.Depth * shift);
            Point z = default;
            for (int g = 0, at = q * jump.Length; g < jump.Length; g++)
                z += extension[at + g] * jump[g];
            double weight = alpha * rule.Weights[q] * sample.Determinant;
            load += weight * bubble.Value * sample.Residual.Dot(z);
            energy += weight * z.Dot(z) * Energy(sample, bubble.Value, bubble.Gradient - bubble.Slope * tilt);
        }

        return new FacetBubble(load, energy);
    }
}
