using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Plane.DualMixed;

namespace Stokesmith.Estimators.Plane.Theta;

/// <summary>
/// θ's problem on a triangle: (ρ, τ) + (div ρ, div τ) = (τ, t_h − ξI − ∇φ) + (u_h − φ, div τ) + Σ ∫_e τν·(φ − g) for all τ with rows
/// in RT₂. Each thread needs its own.
/// </summary>
/// <remarks>
/// The basis is Piola's image of curl P₃ and of x·P₂. Keeping the divergence-free fields apart keeps a tiny cell's matrix well scaled.
/// </remarks>
internal sealed class LocalProblem(AveragedVelocity phi)
{
    private const int N = 15;

    private static readonly (int X, int Y)[] Powers = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2), (0, 3)];
    private static readonly Moments Reference = new();

    private readonly double[] matrix = new double[N * N], load = new double[2 * N], solution = new double[2 * N];

    /// <summary>‖ρ‖² + ‖div ρ‖².</summary>
    public double Solve(int cell, IEnumerable<GivenVelocity> sides)
    {
        var field = phi.Field;
        var jacobian = field.Mesh.Jacobian(cell).InPlane;
        var metric = jacobian.Transposed * jacobian;
        for (int i = 0; i < N * N; i++)
            matrix[i] = (metric.Dot(Reference.Products[i]) + Reference.DivergenceProducts[i]) / jacobian.Determinant;

        var defect = (field.Gradients[cell] - field.Data.Multiplier(cell) * PlaneTensor.Identity - phi.Gradient(cell)) * jacobian;
        for (int i = 0; i < N; i++)
        {
            var sum = defect * Reference.Integrals[i];
            for (int corner = 0; corner < 3; corner++)
                sum += Reference.Divergences[3 * i + corner] * (field.Velocities[cell] - phi.At(cell, corner));
            (load[2 * i], load[2 * i + 1]) = sum;
        }

        foreach (var given in sides)
            AddBoundary(given);
        if (!Dense.Cholesky(matrix, N))
            throw new SolverException($"the cell at {field.Mesh.Corner(cell, 0)} is too thin for the estimator theta; use \"theta-hat\"");
        load.CopyTo(solution, 0);
        Dense.SolveCholesky(matrix, N, solution, 2);
        return Math.Max(0, Vectors.Dot(load, solution));
    }

    private static (Point Value, double Divergence) Shape(int i, Point reference)
    {
        var (x, y) = reference - ReferenceCell.Triangle.Centroid;
        double Monomial(int a, int b) => a < 0 || b < 0 ? 0 : Math.Pow(x, a) * Math.Pow(y, b);
        var (m, n) = Powers[i < 9 ? i + 1 : i - 9];
        return i < 9
            ? (new Point(n * Monomial(m, n - 1), -m * Monomial(m - 1, n)), 0)
            : (Monomial(m, n) * new Point(x, y), (2 + m + n) * Monomial(m, n));
    }

    private void AddBoundary(GivenVelocity given)
    {
        var normal = (given.Side.Reference(1) - given.Side.Reference(0)).Clockwise;
        foreach (var (s, weight, g) in given.Samples())
        {
            var r = weight * (phi.Along(given.Side, s) - g);
            for (int i = 0; i < N; i++)
            {
                double flux = Shape(i, given.Side.Reference(s)).Value.Dot(normal);
                load[2 * i] += flux * r.X;
                load[2 * i + 1] += flux * r.Y;
            }
        }
    }

    /// <summary>∫τ_i ⊗ τ_j, ∫div τ_i·div τ_j, ∫τ_i and ∫λ_k·div τ_i on the reference cell.</summary>
    private sealed class Moments
    {
        public Moments()
        {
            var rule = Quadrature.OnCell(ReferenceCell.Triangle, 6);
            foreach (var (point, weight) in rule.Points.Zip(rule.Weights))
            {
                for (int i = 0; i < N; i++)
                {
                    var (value, divergence) = Shape(i, point);
                    Integrals[i] += weight * value;
                    for (int corner = 0; corner < 3; corner++)
                        Divergences[3 * i + corner] += weight * divergence * ReferenceCell.Triangle.Clearance((corner + 1) % 3, point);
                    for (int j = 0; j < N; j++)
                    {
                        Products[i * N + j] += weight * PlaneTensor.Outer(value, Shape(j, point).Value);
                        DivergenceProducts[i * N + j] += weight * divergence * Shape(j, point).Divergence;
                    }
                }
            }
        }

        public PlaneTensor[] Products { get; } = new PlaneTensor[N * N];

        public double[] DivergenceProducts { get; } = new double[N * N];

        public Point[] Integrals { get; } = new Point[N];

        public double[] Divergences { get; } = new double[3 * N];
    }
}
