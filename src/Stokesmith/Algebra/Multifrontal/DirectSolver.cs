using System.Globalization;
using System.Numerics;
using Stokesmith.Algebra.Distributed;
using Stokesmith.Algebra.Entries;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Algebra.Sweeps;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Multifrontal;

/// <summary>
/// The sparse direct solver: equilibration, LU or LDLᵀ with threshold pivoting, and iterative refinement. A large matrix is first tried
/// in single precision. When refinement cannot reach working accuracy the solver factorises again more carefully, and stays that careful.
/// </summary>
/// <remarks>For one rank's part of a matrix, the vectors are local ones whose ghosts are filled, and the factors must be foreign.</remarks>
/// <param name="foreign">Makes factors in place of the built-in multifrontal ones.</param>
internal sealed class DirectSolver(SparseMatrix matrix, bool symmetric = false, Func<Equilibration, IFactors>? foreign = null)
    : ILinearSolver
{
    private const double TargetError = 4e-15, AcceptedError = 1e-13;
    private const double UsualThreshold = 0.01, StrictThreshold = 0.5, StrictSymmetricThreshold = 0.1;
    private const double SuspectPivot = 1e-7, SingularValue = 2e-15;
    private const int MaxRefinements = 12;

    // Below this work, single precision saves less than its further passes cost.
    private const double SingleFlops = 2e8;

    // Below this work, LDLᵀ saves less than it costs to compile its kernels beside those of LU.
    private const double SymmetricFlops = 1e9;

    // The most that a pass through single-precision factors may leave of an error.
    private const double SingleContraction = 0.01;

    private readonly int size = matrix.Parts * matrix.Pattern.Size;
    private readonly Overlap overlap = matrix.Pattern.Overlap;
    private readonly Equilibration scaling = new(matrix);
    private readonly double[] scaled = new double[matrix.Parts * matrix.Pattern.Size];
    private readonly double[] residual = new double[matrix.Parts * matrix.Pattern.Size];
    private IFactors? factors;
    private bool factorised;

    public enum Care { Single, Double, StrictPivoting }

    /// <summary>How the next factorisation is made; the solver only ever raises it.</summary>
    public Care Level { get; set; } = foreign is null && matrix.Pattern.Tree.Flops >= SingleFlops ? Care.Single : Care.Double;

    /// <summary>Whether the factors are LDLᵀ, which needs a real symmetric matrix.</summary>
    public bool UsesSymmetry { get; init; } = symmetric && foreign is null && matrix.Pattern.Tree.Flops >= SymmetricFlops;

    /// <summary>
    /// The last solve's backward error ‖b − Ax‖∞ / (max|aᵢⱼ|·‖x‖∞ + ‖b‖∞), for the system as given or as equilibrated, whichever is larger.
    /// </summary>
    public double BackwardError { get; private set; }

    /// <summary>How often the last solve passed through the factors.</summary>
    public int Passes { get; private set; }

    public double Flops => factors?.Flops ?? 0;

    public long FactorEntries => factors?.Entries ?? 0;

    public static SolverException Singular() => new(
        "the linear system is singular: its equations do not determine every unknown; look for extremely flat cells, or for viscosities "
        + "or drags that differ by very many powers of ten");

    /// <summary>The <see cref="LinearSolverFactory"/> of the built-in solver, which leaves a matrix that ranks share to PETSc.</summary>
    public static ILinearSolver Create(SparseMatrix matrix, bool symmetric) =>
        matrix.Pattern.Overlap.IsShared ? Ranks.ConnectPetsc()(matrix, symmetric) : new DirectSolver(matrix, symmetric);

    /// <summary>A solver for a real symmetric matrix that can count its <see cref="NegativeEigenvalues"/>.</summary>
    public static DirectSolver WithInertia(SparseMatrix matrix) =>
        new(matrix, symmetric: true) { UsesSymmetry = true, Level = Care.StrictPivoting };

    /// <summary>
    /// The number of negative pivots, after <see cref="Factorise"/>. It is exact for a matrix that differs from the scaled one by the
    /// rounding of an elimination whose multipliers are at most 10.
    /// </summary>
    public int NegativeEigenvalues() => factorised && UsesSymmetry && factors is Factors<RealEntry<double>> ldl
        ? ldl.NegativePivots()
        : throw new InvalidOperationException("The solver has no LDLᵀ factors in double precision.");

    public void Factorise()
    {
        using var phase = PhaseClock.Time("factorisation");
        factorised = false;
        scaling.Update(UsesSymmetry);
        try
        {
            if (Level == Care.Single && !FactoriseInSingle())
                TakeMoreCare();
            if (Level != Care.Single)
                FactoriseInDouble();
        }
        catch (OutOfMemoryException)
        {
            Dispose();
            throw new MemoryBudgetException($"the factorisation of {overlap.WholeSize} unknowns needs more memory than the system grants");
        }
        factorised = true;
    }

    public void Solve(ReadOnlySpan<double> rhs, Span<double> x, bool transposed = false)
    {
        using var phase = PhaseClock.Time("substitution");
        if (!double.IsFinite(overlap.Largest(Vectors.MaxAbs(rhs[..size]))))
            throw new SolverException("the linear system has a right-hand side that is not a finite number");
        RequireFactors();
        if (rhs.Overlaps(x))
            rhs = rhs.ToArray();
        Passes = 0;
        while (!Refine(rhs[..size], x[..size], transposed && !symmetric))
        {
            if (Level == Care.StrictPivoting)
            {
                throw new SolverException(string.Create(
                    CultureInfo.InvariantCulture,
                    $"the linear system is too close to singular: its backward error stays at {BackwardError:0.0e0}"));
            }
            TakeMoreCare();
            Factorise();
        }
    }

    public void Apply(ReadOnlySpan<double> rhs, Span<double> x, bool transposed = false)
    {
        using var phase = PhaseClock.Time("substitution");
        RequireFactors();
        Substitute(rhs[..size], x[..size], transposed && !symmetric);
    }

    /// <summary>Appends the factors, which must be an LU in double precision, to a sweep.</summary>
    /// <param name="numbers">The sweep's number of each unknown.</param>
    public void AddTo(BlockSweep sweep, int[] numbers)
    {
        if (factors is Factors<ComplexEntry<double>> complex)
            complex.AddTo(sweep, numbers);
        else if (factors is Factors<RealEntry<double>> real && !UsesSymmetry)
            real.AddTo(sweep, numbers);
        else
            throw new InvalidOperationException("The solver has no LU in double precision.");
    }

    public void Dispose()
    {
        factors?.Dispose();
        factors = null;
        factorised = false;
        overlap.Dispose();
    }

    private void RequireFactors()
    {
        if (!factorised)
            throw new InvalidOperationException("The matrix has not been factorised.");
    }

    private IFactors Create<T>() where T : unmanaged, INumber<T> => matrix.Imaginary is null
        ? new Factors<RealEntry<T>>(matrix, scaling, UsesSymmetry)
        : new Factors<ComplexEntry<T>>(matrix, scaling, symmetric: false);

    private void TakeMoreCare()
    {
        if (Level++ == Care.Single)
            Dispose();
    }

    /// <summary>
    /// In single precision the pivots do not show whether a matrix is singular, so the first factors are tested for whether they reduce an
    /// error. Later factors are checked by the iterative refinement of each solve.
    /// </summary>
    private bool FactoriseInSingle()
    {
        bool first = factors is null;
        factors ??= Create<float>();
        factors.Factorise(UsualThreshold);
        return factors.SmallestPivot > 0 && (!first || Contraction() <= SingleContraction);
    }

    private void FactoriseInDouble()
    {
        factors ??= foreign?.Invoke(scaling) ?? Create<double>();
        factors.Factorise(Level == Care.Double ? UsualThreshold : UsesSymmetry ? StrictSymmetricThreshold : StrictThreshold);
        if (!(factors.SmallestPivot > 0) || factors.SmallestPivot < SuspectPivot && !(SmallestSingularValue(factors) > SingularValue))
            throw Singular();
    }

    private bool Refine(ReadOnlySpan<double> rhs, Span<double> x, bool transposed)
    {
        Substitute(rhs, x, transposed);
        for (int step = 0; ; step++)
        {
            double before = step == 0 ? double.PositiveInfinity : BackwardError;
            Passes++;
            matrix.Multiply(x, residual, transposed);
            overlap.Spread(residual);
            BackwardError = MeasureResidual(rhs, x, transposed);
            if (BackwardError <= TargetError || !(BackwardError < before / (Level == Care.Single ? 16 : 4)) || step == MaxRefinements)
                return BackwardError <= AcceptedError;
            Substitute(residual, residual, transposed);
            Vectors.AddScaled(x, 1, residual);
        }
    }

    /// <summary>x = C·(RAC)⁻¹·R·b, with R and C exchanged for the transpose.</summary>
    private void Substitute(ReadOnlySpan<double> rhs, Span<double> x, bool transposed)
    {
        var (rows, columns) = transposed ? (scaling.Columns, scaling.Rows) : (scaling.Rows, scaling.Columns);
        Vectors.Multiply(scaled, rhs, rows);
        // The right side is scaled to a size near 1, because single precision overflows and underflows early.
        double largest = overlap.Largest(Vectors.MaxAbs(scaled)), unit = double.IsNormal(largest) ? Equilibration.PowerOfTwo(largest) : 1;
        Vectors.Scale(scaled, 1 / unit);
        factors!.Substitute(scaled, transposed);
        Vectors.Scale(scaled, unit);
        Vectors.Multiply(x, scaled, columns);
    }

    /// <summary>Turns the product A·x into the residual, and returns the backward error.</summary>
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
        double largest = overlap.Largest(Vectors.MaxAbs(residual));
        return largest == 0 ? 0 : Math.Max(
            largest / (scaling.LargestEntry * overlap.Largest(Vectors.MaxAbs(x)) + overlap.Largest(Vectors.MaxAbs(rhs))),
            overlap.Largest(scaledResidual) / (overlap.Largest(scaledSolution) + overlap.Largest(scaledRhs)));
    }

    /// <summary>
    /// Estimates the smallest singular value from above by inverse iteration. Rounding leaves a singular matrix with a small pivot instead
    /// of a zero one, and how small depends on the mesh. This value tells it from a matrix that is merely ill-conditioned.
    /// </summary>
    private double SmallestSingularValue(IFactors lu)
    {
        Vectors.FillWithNoise(scaled);
        lu.Substitute(scaled, transposed: true);
        double norm = overlap.Norm(scaled);
        lu.Substitute(scaled, transposed: false);
        return norm / overlap.Norm(scaled);
    }

    /// <summary>
    /// ‖(I − (LU)⁻¹A)·x‖ / ‖x‖ for the solution x of a random right-hand side, in which the worst-determined directions dominate.
    /// It is near 1 for a singular matrix.
    /// </summary>
    private double Contraction()
    {
        double[] x = GC.AllocateUninitializedArray<double>(size);
        Vectors.FillWithNoise(scaled);
        factors!.Substitute(scaled, transposed: false);
        Vectors.Multiply(x, scaled, scaling.Columns);
        matrix.Multiply(x, residual);
        Vectors.Multiply(residual, residual, scaling.Rows);
        factors.Substitute(residual, transposed: false);
        Vectors.AddScaled(residual, -1, scaled);
        return Vectors.Norm(residual) / Vectors.Norm(scaled);
    }
}
