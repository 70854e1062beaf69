using System.Globalization;
using System.Runtime.CompilerServices;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra;

/// <summary>
/// The built-in sparse direct solver: equilibration, multifrontal LU with threshold pivoting, and iterative refinement.
/// When refinement cannot reach working accuracy it factorises again more carefully, and stays that careful.
/// </summary>
internal sealed class MultifrontalSolver(SparseMatrix matrix, bool symmetric = false) : ILinearSolver
{
    private const double TargetError = 4e-15, AcceptedError = 1e-13;
    private const double UsualThreshold = 0.01, StrictThreshold = 0.5;
    private const double SuspectPivot = 1e-7, SingularValue = 2e-15;
    private const int MaxRefinements = 12;

    private readonly int size = matrix.Pattern.Size;
    private readonly Equilibration scaling = new(matrix);
    private readonly double[] scaled = new double[matrix.Pattern.Size], residual = new double[matrix.Pattern.Size];
    private IFactors? factors;
    private double threshold = UsualThreshold;
    private bool factorised;

    /// <summary>
    /// Of the last solve: ‖b − Ax‖∞ / (max|aᵢⱼ|·‖x‖∞ + ‖b‖∞), for the system as given or as equilibrated, whichever is larger.
    /// </summary>
    public double BackwardError { get; private set; }

    /// <summary>How often the last solve passed through the factors.</summary>
    public int Passes { get; private set; }

    public double Flops => factors?.Flops ?? 0;

    public long FactorEntries => factors?.Entries ?? 0;

    public void Factorise()
    {
        using var phase = PhaseClock.Time("factorisation");
        factorised = false;
        scaling.Update();
        factors ??= new Factors<double>(matrix, scaling);
        factors.Factorise(threshold);
        if (!(factors.SmallestPivot > 0) || factors.SmallestPivot < SuspectPivot && !(SmallestSingularValue(factors) > SingularValue))
            throw new SolverException("the linear system is singular: its equations do not determine every unknown");
        factorised = true;
    }

    public void Solve(ReadOnlySpan<double> rhs, Span<double> x, bool transposed = false)
    {
        using var phase = PhaseClock.Time("substitution");
        if (!double.IsFinite(Vectors.MaxAbs(rhs[..size])))
            throw new SolverException("the linear system has a right-hand side that is not a finite number");
        if (rhs.Overlaps(x))
            rhs = rhs.ToArray();
        Passes = 0;
        while (!Refine(rhs[..size], x[..size], transposed && !symmetric))
        {
            if (threshold == StrictThreshold)
            {
                throw new SolverException(string.Create(
                    CultureInfo.InvariantCulture, $"the linear system is too close to singular: its backward error stays at {BackwardError:0.0e0}"));
            }
            threshold = StrictThreshold;
            Factorise();
        }
    }

    public void Apply(ReadOnlySpan<double> rhs, Span<double> x, bool transposed = false)
    {
        using var phase = PhaseClock.Time("substitution");
        Substitute(rhs[..size], x[..size], transposed);
    }

    public void Dispose()
    {
        factors?.Dispose();
        (factors, factorised) = (null, false);
    }

    private bool Refine(ReadOnlySpan<double> rhs, Span<double> x, bool transposed)
    {
        Substitute(rhs, x, transposed);
        for (int step = 0; ; step++)
        {
            double before = step == 0 ? double.PositiveInfinity : BackwardError;
            Passes++;
            matrix.Multiply(x, residual, transposed);
            BackwardError = MeasureResidual(rhs, x, transposed);
            if (BackwardError <= TargetError || !(BackwardError < before / 4) || step == MaxRefinements)
                return BackwardError <= AcceptedError;
            Substitute(residual, residual, transposed);
            Vectors.AddScaled(x, 1, residual);
        }
    }

    /// <summary>x = C·(RAC)⁻¹·R·b, with R and C exchanged for the transpose.</summary>
    [MethodImpl(Compile.Hot)]
    private void Substitute(ReadOnlySpan<double> rhs, Span<double> x, bool transposed)
    {
        if (!factorised)
            throw new InvalidOperationException("The matrix has not been factorised.");
        var (rows, columns) = transposed ? (scaling.Columns, scaling.Rows) : (scaling.Rows, scaling.Columns);
        for (int i = 0; i < rhs.Length; i++)
            scaled[i] = rhs[i] * rows[i];
        factors!.Substitute(scaled, transposed);
        for (int i = 0; i < x.Length; i++)
            x[i] = scaled[i] * columns[i];
    }

    /// <summary>Turns the product A·x into the residual, and returns the backward error.</summary>
    [MethodImpl(Compile.Hot)]
    private double MeasureResidual(ReadOnlySpan<double> rhs, ReadOnlySpan<double> x, bool transposed)
    {
        var (rows, columns) = transposed ? (scaling.Columns, scaling.Rows) : (scaling.Rows, scaling.Columns);
        double scaledResidual = 0, scaledSolution = 0, scaledRhs = 0;
        for (int i = 0; i < rhs.Length; i++)
        {
            residual[i] = rhs[i] - residual[i];
            scaledResidual = double.MaxNative(scaledResidual, Math.Abs(residual[i]) * rows[i]);
            scaledSolution = double.MaxNative(scaledSolution, Math.Abs(x[i]) / columns[i]);
            scaledRhs = double.MaxNative(scaledRhs, Math.Abs(rhs[i]) * rows[i]);
        }
        double largest = Vectors.MaxAbs(residual);
        return largest == 0 ? 0 : Math.Max(
            largest / (scaling.LargestEntry * Vectors.MaxAbs(x) + Vectors.MaxAbs(rhs)), scaledResidual / (scaledSolution + scaledRhs));
    }

    /// <summary>
    /// Estimates it from above by inverse iteration. Rounding leaves a singular matrix with a small pivot instead of a zero one,
    /// and how small depends on the mesh; this tells it from a matrix that is merely ill-conditioned.
    /// </summary>
    private double SmallestSingularValue(IFactors lu)
    {
        for (int i = 0; i < size; i++)
            scaled[i] = Math.Sin(1.0 + (double)i * i);
        lu.Substitute(scaled, transposed: true);
        double norm = Vectors.Norm(scaled);
        lu.Substitute(scaled, transposed: false);
        return norm / Vectors.Norm(scaled);
    }
}
