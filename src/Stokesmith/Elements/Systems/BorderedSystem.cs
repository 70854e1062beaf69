using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Runtime;

namespace Stokesmith.Elements.Systems;

/// <summary>
/// A sparse system with k more unknowns λ and k more equations: Ax + Bλ = r and Cx = g. The dense columns B and rows C stay out of the
/// factors. With Y = A⁻¹B, the solution is λ = (CY)⁻¹(CA⁻¹r − g) and x = A⁻¹r − Yλ. Vectors hold λ and g after the sparse system's part.
/// </summary>
/// <param name="rows">The rows of C. Without any, this is the sparse system itself.</param>
/// <param name="diagonal">Makes the further equations Cx + Dλ = g with this diagonal D, so that CY − D replaces CY.</param>
internal sealed class BorderedSystem(SparseSolve sparse, double[][] rows, double[]? diagonal = null)
{
    private double[][] columns = [];
    private Complement? plain, adjoint;

    /// <summary>Forgets the responses Y, because A has changed or is freed.</summary>
    /// <param name="newColumns">The columns of B, one for each row.</param>
    public void Renew(double[][] newColumns)
    {
        plain = adjoint = null;
        columns = newColumns;
    }

    /// <inheritdoc cref="CondensedSystem.Solve"/>
    public double[] Solve(double[] rightSide, bool transposed, Accuracy accuracy)
    {
        double[] x = sparse(rightSide, transposed, accuracy);
        if (rows.Length == 0)
            return x;

        // In the transposed system the rows and the columns change places. Y serves several solves, so it is never rough.
        ref var complement = ref transposed ? ref adjoint : ref plain;
        var needed = accuracy == Accuracy.Full ? Accuracy.Full : Accuracy.Fair;
        if (complement is null || complement.Accuracy < needed)
            complement = transposed ? Eliminate(columns, rows, transposed, needed) : Eliminate(rows, columns, transposed, needed);
        var (tests, responses, inverse, _) = complement;
        int count = rows.Length, size = rows[0].Length;
        var defects = new double[count];
        for (int i = 0; i < count; i++)
            defects[i] = Vectors.Dot(tests[i], x) - rightSide[size + i];
        for (int j = 0; j < count; j++)
        {
            x[size + j] = Vectors.Dot(defects, inverse.AsSpan(j * count, count));
            Vectors.AddScaled(x.AsSpan(0, size), -x[size + j], responses[j]);
        }

        return x;
    }

    private Complement Eliminate(double[][] tests, double[][] loads, bool transposed, Accuracy accuracy)
    {
        int count = tests.Length, size = tests[0].Length;
        MemoryBudget.Require(8L * count * size, "the border", size);
        double[][] responses = Array.ConvertAll(loads, load => sparse(load, transposed, accuracy));
        var complement = new double[count * count];
        for (int i = 0; i < complement.Length; i++)
            complement[i] = Vectors.Dot(tests[i / count], responses[i % count]) - (i / count == i % count ? diagonal?[i % count] ?? 0 : 0);
        return Dense.Invert(complement, count)
            ? new Complement(tests, responses, complement, accuracy)
            : throw new SolverException(
                $"{(diagonal is null ? "no pressure gives the flow rates" : "the flow is not determined")} on this mesh; use a finer one");
    }

    /// <summary>C, Y and (CY)⁻¹.</summary>
    private sealed record Complement(double[][] Tests, double[][] Responses, double[] Inverse, Accuracy Accuracy);
}
