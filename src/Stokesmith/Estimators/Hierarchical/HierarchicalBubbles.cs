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
    private static readonly Point[] BarycentricGradients = [new(-1, -1), new(1, 0), new(0, 1)];

    private readonly Mesh mesh;
    private readonly HierarchicalJumps jumps;
    private readonly HierarchicalResidual residual;
    private readonly Quadrature rule;
    private readonly ResidualSample[] samples;

    // By side, point and Gauss point of the facet: the weights that extend R_F along the lines parallel to the facet's median.
    private readonly double[] extension;

    public HierarchicalBubbles(FlowProblem problem, PrimalField field, double blend, HierarchicalJumps jumps)
    {
        // b² has degree 6, and R_T is essentially of one degree more than the flow.
        bool plain = field.HighestDegree == 1 && problem.Force.PolynomialDegree <= 1 && !problem.Reaction.VariesInCells;
        mesh = field.Mesh;
        this.jumps = jumps;
        rule = Quadrature.OnCell(ReferenceCell.Triangle, plain ? 8 : 2 * field.HighestDegree + 9);
        residual = new HierarchicalResidual(problem, field, blend, rule);
        samples = new ResidualSample[rule.Count];
        int count = jumps.Places.Length;
        extension = new double[3 * rule.Count * count];
        for (int i = 0; i < extension.Length; i++)
        {
            var (_, b, c) = Barycentric(rule.Points[i / count % rule.Count], i / count / rule.Count);
            extension[i] = jumps.Weight(i % count, b + c / 2);
        }
    }

    /// <summary>The cell's problem has b = 27λ₁λ₂λ₃ and Z = R_T.</summary>
    public CellBubble Solve(int cell, Span<FacetBubble> sides)
    {
        residual.MoveTo(cell);
        double load = 0, energy = 0, divergence = 0, viscosity = 0, reaction = 0;
        for (int q = 0; q < rule.Count; q++)
        {
            var sample = samples[q] = residual.At(q);
            var (a, b, c) = Barycentric(rule.Points[q], 0);
            double weight = rule.Weights[q] * sample.Determinant, square = weight * sample.Residual.Dot(sample.Residual);
            double bubble = 27 * a * b * c;
            load += square * bubble;
            energy += square * Energy(sample, bubble, 27 * new Point(c * (a - b), b * (a - c)));
            divergence += weight * sample.Viscosity * sample.Divergence * sample.Divergence;
            viscosity += 2 * rule.Weights[q] * sample.Viscosity;
            reaction += 2 * rule.Weights[q] * sample.Reaction;
        }

        for (int side = 0; side < 3; side++)
            sides[side] = OnSide(cell, side, Math.Min(1, Math.Sqrt(viscosity / reaction) / mesh.FacetSize(mesh.CellFacets(cell)[side])));
        double peclet = residual.LargestMomentum * mesh.Size(cell) / viscosity;
        return new CellBubble(energy > 0 ? load / energy * load : 0, divergence, viscosity, reaction, peclet);
    }

    // The coordinates of a side's first corner, of its second, and of the corner opposite.
    private static (double A, double B, double C) Barycentric(Point reference, int side)
    {
        ReadOnlySpan<double> lambda = [1 - reference.X - reference.Y, reference.X, reference.Y];
        return (lambda[side], lambda[(side + 1) % 3], lambda[(side + 2) % 3]);
    }

    private static double Energy(in ResidualSample sample, double bubble, Point referenceGradient)
    {
        var gradient = sample.Inverse.Transposed * referenceGradient;
        return sample.Viscosity * gradient.Dot(gradient) + sample.Reaction * bubble * bubble;
    }

    // The facet AB with midpoint M has b = 4μ_A·μ_B on the triangle (A, B, M + α(C − M)), which α = min(1, √(μ/σ)/h_F) squeezes to the
    // width of a reactive layer. Z is R_F, extended.
    private FacetBubble OnSide(int cell, int side, double alpha)
    {
        int facet = mesh.CellFacets(cell)[side];
        var jump = jumps.On(facet);
        if (jump.IsEmpty)
            return default;
        bool reversed = mesh.FacetCells(facet).First != cell;
        int next = (side + 1) % 3, opposite = (side + 2) % 3;
        var corners = ReferenceCell.Triangle.Vertices;
        var shift = (1 - alpha) * (Point.Midpoint(corners[side], corners[next]) - corners[opposite]);
        var tilt = (1 - alpha) / (2 * alpha) * BarycentricGradients[opposite];
        Point gradientA = BarycentricGradients[side] - tilt, gradientB = BarycentricGradients[next] - tilt;
        double load = 0, energy = 0;
        for (int q = 0; q < rule.Count; q++)
        {
            var (a, b, c) = Barycentric(rule.Points[q], side);
            var sample = alpha == 1 ? samples[q] : residual.At(rule.Points[q] + c * shift);
            Point z = default;
            for (int g = 0, at = (side * rule.Count + q) * jump.Length; g < jump.Length; g++)
                z += extension[at + g] * jump[reversed ? jump.Length - 1 - g : g];
            double weight = alpha * rule.Weights[q] * sample.Determinant;
            load += weight * 4 * a * b * sample.Residual.Dot(z);
            energy += weight * z.Dot(z) * Energy(sample, 4 * a * b, 4 * (b * gradientA + a * gradientB));
        }

        return new FacetBubble(load, energy);
    }
}
