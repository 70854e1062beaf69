using System.Numerics;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Algebra.Memory;
using Stokesmith.Runtime;

namespace Stokesmith.Algebra.Eigen;

/// <summary>An approximate eigenvalue θ, and its vector x of length 1 in the basis of an <see cref="Arnoldi"/>.</summary>
/// <param name="Residual">‖Sx − θx‖.</param>
internal sealed record RitzPair(Complex Value, Complex[] Coefficients, double Residual)
{
    /// <summary>The cosine of the angle between x and the start.</summary>
    public double Overlap => Coefficients[0].Magnitude;
}

/// <summary>
/// Arnoldi's method: an orthonormal basis V of v, Sv, S²v, … and the matrix H = VᴴSV, whose eigenvalues tend to the outer ones of the
/// operator S. A complex vector has all its real parts first.
/// </summary>
internal sealed class Arnoldi
{
    // A vector that orthogonalisation shortens to less than this share has lost digits, and is orthogonalised again.
    private const double Shortening = 0.5;

    // If no more than this share of an image is new, the basis spans an invariant space.
    private const double Breakdown = 1e-13;

    private readonly Func<double[], double[]> apply;
    private readonly bool isComplex;
    private readonly int length;
    private readonly List<double[]> basis = [];

    // Column j of H has j + 2 entries. The last is the length of the new part of the image.
    private readonly List<Complex[]> columns = [];
    private Complex[]? square;

    /// <param name="apply">S times a vector, in a new array.</param>
    public Arnoldi(Func<double[], double[]> apply, double[] start, bool isComplex)
    {
        this.apply = apply;
        this.isComplex = isComplex;
        length = isComplex ? start.Length / 2 : start.Length;
        double norm = Vectors.Norm(start);
        if (!double.IsNormal(norm))
            throw new SolverException("the mesh has no room for a disturbance of the flow");
        var first = (double[])start.Clone();
        Vectors.Scale(first, 1 / norm);
        basis.Add(first);
    }

    public int Steps => columns.Count;

    /// <summary>Whether the basis holds all that can be reached from the start, so that the Ritz values are eigenvalues.</summary>
    public bool IsExhausted => basis.Count == columns.Count;

    private Complex[] Square => square ??= FillSquare();

    /// <summary>Goes on until it has taken so many steps in all, or is exhausted.</summary>
    public void ExtendTo(int steps)
    {
        MemoryBudget.Require(8L * basis[0].Length * Math.Max(0, steps - Steps), "the search for modes", length);
        while (Steps < steps && !IsExhausted)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            Step();
        }
    }

    public Complex[] RitzValues() => HessenbergEigen.Values(Square, Steps);

    public RitzPair Pair(Complex value)
    {
        var coefficients = HessenbergEigen.Vector(Square, Steps, value);
        return new RitzPair(value, coefficients, (columns[^1][^1] * coefficients[^1]).Magnitude);
    }

    /// <summary>The complex vector that has these coefficients in the first vectors of the basis.</summary>
    public double[] Combine(Complex[] coefficients)
    {
        var sum = new double[2 * length];
        for (int j = 0; j < coefficients.Length; j++)
            AddScaled(sum, coefficients[j], basis[j]);
        return sum;
    }

    /// <summary>
    /// If θ is an eigenvalue with the left eigenvector y of length 1, then |yᴴv| is at most this for the start v. So a small share means
    /// that there is no such eigenvalue, unless the start happens to lack its mode.
    /// </summary>
    /// <remarks>Vector j of the basis is q_j(S)v for a polynomial q_j, so Σ |q_j(θ)|²·|yᴴv|² = Σ |yᴴv_j|² ≤ 1.</remarks>
    public double LargestShare(Complex value)
    {
        const double Vast = 1e100;
        if (IsExhausted)
            return 0;
        var polynomials = new Complex[Steps + 1];
        polynomials[0] = 1;
        double squares = 1;
        for (int j = 0; j < Steps && squares < Vast; j++)
        {
            var column = columns[j];
            var next = value * polynomials[j];
            for (int i = 0; i <= j; i++)
                next -= column[i] * polynomials[i];
            next /= column[j + 1].Real;
            polynomials[j + 1] = next;
            squares += next.Real * next.Real + next.Imaginary * next.Imaginary;
        }

        return 1 / Math.Sqrt(squares);
    }

    // Most of an image lies along the last two vectors. With these removed first, one pass through the basis is nearly always enough.
    private void Step()
    {
        double[] image = apply(basis[^1]);
        var column = new Complex[basis.Count + 1];
        double whole = Vectors.Norm(image), before, norm = Orthogonalise(image, Math.Max(0, basis.Count - 2), column);
        if (!double.IsFinite(whole))
            throw new SolverException("the search for modes met numbers that are not finite");
        do
        {
            before = norm;
            norm = Orthogonalise(image, 0, column);
        }
        while (norm < Shortening * before && norm > Breakdown * whole);

        column[^1] = norm;
        columns.Add(column);
        square = null;
        if (norm <= Breakdown * whole)
            return;
        Vectors.Scale(image, 1 / norm);
        basis.Add(image);
    }

    private double Orthogonalise(double[] image, int from, Complex[] column)
    {
        for (int i = from; i < basis.Count; i++)
        {
            double[] vector = basis[i];
            double imaginary = !isComplex ? 0
                : Vectors.Dot(vector.AsSpan(0, length), image.AsSpan(length)) - Vectors.Dot(vector.AsSpan(length), image);
            var product = new Complex(Vectors.Dot(vector, image), imaginary);
            column[i] += product;
            AddScaled(image, -product, vector);
        }

        return Vectors.Norm(image);
    }

    private void AddScaled(double[] sum, Complex factor, double[] vector)
    {
        Vectors.AddScaled(sum.AsSpan(0, vector.Length), factor.Real, vector);
        if (factor.Imaginary == 0)
            return;
        Vectors.AddScaled(sum.AsSpan(length), factor.Imaginary, vector);
        if (isComplex)
            Vectors.AddScaled(sum.AsSpan(0, length), -factor.Imaginary, vector.AsSpan(length));
    }

    private Complex[] FillSquare()
    {
        var entries = new Complex[Steps * Steps];
        for (int j = 0; j < Steps; j++)
        {
            for (int i = 0; i < Math.Min(Steps, j + 2); i++)
                entries[i * Steps + j] = columns[j][i];
        }

        return entries;
    }
}
