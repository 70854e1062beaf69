using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows.Fluids;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Primal;

/// <summary>
/// What a round frame adds to the Jacobian of the <see cref="GalerkinForm"/>. There the gradient of the function φ·e_a is
/// e_a ⊗ ∇φ + φ·H_a, where H_a has only the third column. These are all the terms with an H. Each thread needs its own.
/// </summary>
/// <param name="size">The length of a row of the cell's matrix.</param>
internal sealed class HoopTerms(CellValues shapes, Momentum momentum, int size)
{
    private readonly CellPoints map = shapes.Map;
    private readonly Frame frame = shapes.Map.Frame;
    private readonly int n = shapes.Count, points = shapes.Map.Count;
    private readonly double[] trials = new double[shapes.Map.Count * size], block = new double[shapes.Count * size];
    private readonly double[] factors = new double[shapes.Map.Count];

    // For each point, the change of the viscous stress that one H makes.
    private readonly Tensor[] stresses = new Tensor[shapes.Map.Count];

    /// <param name="tangents">Of the viscosity at each point; empty if that is uniform.</param>
    /// <param name="isFrozen">Whether the convecting velocity is held fixed.</param>
    public void AddJacobian(Point[] velocities, ViscousTangent[] tangents, bool isFrozen, Span<double> matrix)
    {
        var fluid = momentum.Fluid;
        for (int b = 0; b < frame.Components; b++)
        {
            // The axial unit vector does not turn.
            if (frame.Turn(Point.Unit(b)) == default)
                continue;

            for (int q = 0; q < points; q++)
                stresses[q] = fluid.IsUniform ? fluid.Viscosity * Hoop(b, q) : fluid.Deformation(tangents[q].Change(fluid, Hoop(b, q)));
            for (int a = 0; a < frame.Components; a++)
            {
                for (int q = 0; q < points; q++)
                {
                    var convection = Convection(Hoop(b, q), velocities[q], isFrozen);
                    factors[q] = map.Weights[q] * (frame.HoopSource(stresses[q], map.Curvatures[q]) + convection)[a];
                }

                AddValues(a, b, factors, matrix);
                if (!fluid.IsUniform)
                    AddSlopes(a, b, matrix);
            }
        }
    }

    /// <summary>Adds −(δp, v_r/r) and its transpose.</summary>
    public void AddPressure(Tabulation pressure, int pressureOffset, Span<double> matrix)
    {
        int m = pressure.Count;
        for (int q = 0; q < points; q++)
            Vectors.SetScaled(trials.AsSpan(q * m, m), -map.Weights[q] * map.Curvatures[q], pressure.Values.AsSpan(q * m));
        AddWithTranspose(frame.RadialIndex * n, pressureOffset, m, matrix);
    }

    /// <summary>Adds Σ_q c_q·φ_i·φ_j to the block of the test functions' component a and the trial functions' component b.</summary>
    public void AddValues(int a, int b, double[] coefficients, Span<double> matrix)
    {
        if (!coefficients.AsSpan().ContainsAnyExcept(0.0))
            return;

        for (int q = 0; q < points; q++)
            Vectors.SetScaled(trials.AsSpan(q * n, n), coefficients[q], shapes.Values.AsSpan(q * n));
        var target = new MatrixSpan(matrix[(a * n * size + b * n)..], n, n, size);
        Dense.TransposeMultiplyAdd(new(shapes.Values, points, n), new(trials, points, n), target);
    }

    private Tensor Hoop(int component, int q) => frame.Gradient(Point.Unit(component), default, map.Curvatures[q]);

    // This is the change of ρ(u·∇)u + κρ(div u)u that the third column of a trial function's gradient makes.
    private Point Convection(in Tensor hoop, Point velocity, bool isFrozen)
    {
        var carried = momentum.Inertia * (hoop * velocity);
        return isFrozen ? carried : carried + momentum.Skew * hoop.Trace * velocity;
    }

    // A varying viscosity's stress from H_b also works on the slopes of component a. The tangent is symmetric, so the transpose is the
    // reverse term.
    private void AddSlopes(int a, int b, Span<double> matrix)
    {
        for (int q = 0; q < points; q++)
            shapes.SlopesAlong(map.Weights[q] * stresses[q].Row(a), q, trials.AsSpan(q * n));
        AddWithTranspose(b * n, a * n, n, matrix);
    }

    // Tests the trials with the shapes' values, and adds the block at this row and column and again in mirror image.
    private void AddWithTranspose(int row, int column, int count, Span<double> matrix)
    {
        Dense.TransposeMultiply(new(shapes.Values, points, n), new(trials, points, count), new(block, n, count));
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < count; j++)
            {
                matrix[(row + i) * size + column + j] += block[i * count + j];
                matrix[(column + j) * size + row + i] += block[i * count + j];
            }
        }
    }
}
