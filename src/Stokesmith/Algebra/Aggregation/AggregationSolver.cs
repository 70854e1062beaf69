using System.Numerics;
using System.Runtime.InteropServices;
using Stokesmith.Algebra.Krylov;
using Stokesmith.Algebra.Multifrontal;
using Stokesmith.Algebra.Sparse;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Aggregation;

/// <summary>
/// Solves roughly with the matrix of a stabilized linear flow on tetrahedra, whose factors would grow faster than the mesh. It is GMRES
/// with incomplete factors and a correction that is uniform on each of the <see cref="Aggregates"/>, and it solves for that correction
/// likewise, until LU is cheap. If it converges too slowly, LU takes over on its own level.
/// </summary>
/// <remarks>
/// A uniform correction stiffens the viscous terms and the pressure's stabilization alike, so the coarser matrix is stable too.
/// </remarks>
internal sealed class AggregationSolver : ILinearSolver
{
    // Below this many unknowns a pass through the factors costs less than the iteration.
    private const int LeastUnknowns = 6000;

    // It stops at the first share of the residual. If its steps end above the second, it has failed.
    private const double Tolerance = 0.1, Failure = 0.3;
    private const int MostSteps = 16, SmoothingSteps = 1;

    private readonly SparseMatrix matrix, coarseMatrix;
    private readonly Matrix4x4[] uniform, interpolation;
    private readonly BlockRows rows;
    private readonly Aggregates aggregates;
    private readonly KrylovSpace<float> vectors;
    private readonly FlexibleGmres<float> gmres;
    private readonly SmoothedCorrection cycle;
    private readonly float[] rightSide, solution, work;
    private readonly double[] coarseRightSide, coarseSolution;
    private readonly ILinearSolver coarse;
    private DirectSolver? direct;
    private bool isTransposed, mayFactorise = true;

    private AggregationSolver(SparseMatrix matrix, Matrix4x4[] uniform)
    {
        this.matrix = matrix;
        this.uniform = uniform;
        int size = matrix.Pattern.Size;
        rows = new BlockRows(matrix.Pattern);
        aggregates = new Aggregates(matrix.Pattern, rows);
        interpolation = new Matrix4x4[uniform.Length];
        coarseMatrix = new SparseMatrix(aggregates.Pattern);
        coarseRightSide = new double[aggregates.Pattern.Size];
        coarseSolution = new double[aggregates.Pattern.Size];
        var coarseUniform = new Matrix4x4[aggregates.Count];
        Array.Fill(coarseUniform, Matrix4x4.Identity);
        coarse = 2 * aggregates.Count <= uniform.Length ? Create(coarseMatrix, coarseUniform) : new DirectSolver(coarseMatrix);
        vectors = new KrylovSpace<float>(new float[size]);
        Array.Fill(vectors.Weights, 1);
        gmres = new FlexibleGmres<float>(vectors, MostSteps, passes: 1);
        cycle = new SmoothedCorrection(vectors, SmoothingSteps);
        rightSide = new float[size];
        solution = new float[size];
        work = new float[size];
    }

    /// <param name="uniform">For each node, as rows, its unknowns in the three uniform flows and under a uniform pressure.</param>
    public static ILinearSolver Create(SparseMatrix matrix, Matrix4x4[] uniform) =>
        matrix.Pattern.Size < LeastUnknowns ? new DirectSolver(matrix) : new AggregationSolver(matrix, uniform);

    public void Factorise()
    {
        if (direct is not null)
        {
            direct.Factorise();
            return;
        }

        rows.Read(matrix, isTransposed = false);
        for (int row = 0; row < interpolation.Length; row++)
        {
            var scales = rows.Scales.AsSpan(BlockRows.Width * row);
            var unscale = Matrix4x4.CreateScale((float)(1 / scales[0]), (float)(1 / scales[1]), (float)(1 / scales[2]));
            interpolation[row] = uniform[rows.Nodes[row]] * (unscale with { M44 = (float)(1 / scales[3]) });
        }

        Project();
        coarse.Factorise();
    }

    /// <summary>It only preconditions.</summary>
    public void Solve(ReadOnlySpan<double> rhs, Span<double> x, bool transposed = false) => throw new NotSupportedException();

    public void Apply(ReadOnlySpan<double> rhs, Span<double> x, bool transposed = false)
    {
        if (direct is null && (Iterate(rhs, x, transposed) || !TryFactors()))
            return;
        direct!.Apply(rhs, x, transposed);
    }

    public void Dispose()
    {
        coarse.Dispose();
        direct?.Dispose();
    }

    private int Unknown(int entry) => BlockRows.Width * rows.Nodes[entry / BlockRows.Width] + entry % BlockRows.Width;

    private bool Iterate(ReadOnlySpan<double> rhs, Span<double> x, bool transposed)
    {
        if (transposed != isTransposed)
            rows.Read(matrix, isTransposed = transposed);
        for (int i = 0; i < rightSide.Length; i++)
            rightSide[i] = (float)(rows.Scales[i] * rhs[Unknown(i)]);
        Array.Clear(solution);
        double first = vectors.Norm(rightSide);
        double left = gmres.Cycle(rows.Multiply, Precondition, rightSide, solution, (_, norm) => norm <= Tolerance * first);
        for (int i = 0; i < solution.Length; i++)
            x[Unknown(i)] = rows.Scales[i] * solution[i];
        return left <= Failure * first || !double.IsFinite(first);
    }

    private bool TryFactors()
    {
        try
        {
            direct = mayFactorise ? new DirectSolver(matrix) : null;
            direct?.Factorise();
        }
        catch (MemoryBudgetException)
        {
            direct?.Dispose();
            direct = null;
            mayFactorise = false;
        }

        return direct is not null;
    }

    private void Precondition(float[] residual, float[] x)
    {
        residual.CopyTo(work, 0);
        cycle.Solve(rows.Multiply, rows.Substitute, Correct, work, x);
    }

    private void Correct(float[] residual, float[] correction)
    {
        var r = MemoryMarshal.Cast<float, Vector4>(residual.AsSpan());
        var x = MemoryMarshal.Cast<float, Vector4>(correction.AsSpan());
        Array.Clear(coarseRightSide);
        for (int row = 0; row < r.Length; row++)
        {
            var part = Vector4.Transform(r[row], Matrix4x4.Transpose(interpolation[row]));
            var sum = coarseRightSide.AsSpan(BlockRows.Width * aggregates.OfRow[row], BlockRows.Width);
            sum[0] += part.X;
            sum[1] += part.Y;
            sum[2] += part.Z;
            sum[3] += part.W;
        }

        coarse.Apply(coarseRightSide, coarseSolution, isTransposed);
        for (int row = 0; row < x.Length; row++)
        {
            var value = coarseSolution.AsSpan(BlockRows.Width * aggregates.OfRow[row], BlockRows.Width);
            x[row] = Vector4.Transform(new Vector4((float)value[0], (float)value[1], (float)value[2], (float)value[3]), interpolation[row]);
        }
    }

    // The coarser matrix is PᵀAP.
    private void Project()
    {
        var pattern = aggregates.Pattern;
        double[] values = coarseMatrix.Values;
        coarseMatrix.Clear();
        for (int row = 0; row < interpolation.Length; row++)
        {
            int group = aggregates.OfRow[row], length = pattern.ColumnsOf(group).Length;
            var tests = Matrix4x4.Transpose(interpolation[row]);
            var columns = rows.Columns(row);
            for (int k = 0; k < columns.Length; k++)
            {
                var product = interpolation[columns[k]] * rows.Blocks(row)[k] * tests;
                var block = MemoryMarshal.Cast<Matrix4x4, float>(new Span<Matrix4x4>(ref product));
                int first = pattern.ValueStarts[group] + BlockRows.Width * pattern.LinksOf(group).IndexOf(aggregates.OfRow[columns[k]]);
                for (int at = 0; at < block.Length; at++)
                    values[first + at % BlockRows.Width * length + at / BlockRows.Width] += block[at];
            }
        }

        for (int group = 0; group < aggregates.Count; group++)
            Regularise(values.AsSpan(pattern.ValueStarts[group] + BlockRows.Width * pattern.LinksOf(group).IndexOf(group)), group);
    }

    // The boundary may hold all of a group's nodes in some direction. A trace of drag then keeps the matrix regular.
    private void Regularise(Span<double> block, int group)
    {
        const double Trace = 1e-4;
        int step = aggregates.Pattern.ColumnsOf(group).Length + 1;
        double size = Math.Abs(block[0]) + Math.Abs(block[step]) + Math.Abs(block[2 * step]);
        for (int i = 0; i < BlockRows.Width - 1; i++)
            block[i * step] += size > 0 ? Trace * size : 1;
        if (block[3 * step] == 0)
            block[3 * step] = 1;
    }
}
