using Stokesmith.Algebra.Kernels;
using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;

namespace Stokesmith.Reports.Plane;

/// <summary>
/// Orthonormal polynomials on the reference cell in order of total degree: P_k on a triangle, Q_k on a square.
/// A smooth function's coefficients fall quickly in that order, so that the later ones take few bits.
/// </summary>
internal sealed class CellBasis
{
    // Row m holds polynomial m at the rule's points, times the square roots of the weights.
    private readonly double[][] weighted;
    private readonly double[] roots;

    public CellBasis(ReferenceCell cell, int degree)
    {
        Rule = Quadrature.OnCell(cell, 2 * degree);
        Centre = cell.Centroid.X;
        roots = new double[Rule.Count];
        for (int q = 0; q < Rule.Count; q++)
            roots[q] = Math.Sqrt(Rule.Weights[q] / cell.Measure);
        var powers = new List<int>();
        var order = new List<int>();
        for (int i = degree; i >= 0; i--)
        {
            for (int j = cell.IsSimplex ? degree - i : degree; j >= 0; j--)
                powers.Add(100 * i + j);
        }

        GroupEnds = new int[cell.IsSimplex ? degree + 1 : 2 * degree + 1];
        for (int total = 0; total < GroupEnds.Length; total++)
        {
            for (int m = 0; m < powers.Count; m++)
            {
                if (powers[m] / 100 + powers[m] % 100 == total)
                    order.Add(m);
            }

            GroupEnds[total] = order.Count;
        }

        weighted = new double[order.Count][];
        Monomials = new double[order.Count][];
        for (int m = 0; m < Count; m++)
        {
            weighted[m] = new double[Rule.Count];
            Monomials[m] = new double[Count];
            Monomials[m][order[m]] = 1;
            var (i, j) = Math.DivRem(powers[order[m]], 100);
            for (int q = 0; q < Rule.Count; q++)
                weighted[m][q] = roots[q] * Math.Pow(Rule.Points[q].X - Centre, i) * Math.Pow(Rule.Points[q].Y - Centre, j);
            Orthonormalise(m);
        }
    }

    public Quadrature Rule { get; }

    /// <summary>The c of the monomials (ξ − c)ⁱ(η − c)ʲ.</summary>
    public double Centre { get; }

    /// <summary>
    /// Each polynomial's coefficients in the monomials, with i falling, and j falling within each i, as Horner's rule takes them.
    /// </summary>
    public double[][] Monomials { get; }

    /// <summary>How many polynomials there are up to each total degree.</summary>
    public int[] GroupEnds { get; }

    public int Count => weighted.Length;

    /// <summary>The L² projection of values at the rule's points, which are overwritten. The first coefficient is the mean.</summary>
    public void Project(double[] values, double[] coefficients)
    {
        // Taking out one value first keeps a large mean's rounding out of the other coefficients.
        double shift = values[0];
        for (int q = 0; q < values.Length; q++)
            values[q] = (values[q] - shift) * roots[q];
        for (int m = 0; m < Count; m++)
            coefficients[m] = Vectors.Dot(weighted[m], values);
        coefficients[0] += shift;
    }

    // Gram and Schmidt's process runs twice, for accuracy.
    private void Orthonormalise(int m)
    {
        for (int earlier = 0; earlier < 2 * m; earlier++)
        {
            double overlap = Vectors.Dot(weighted[earlier % m], weighted[m]);
            Vectors.AddScaled(weighted[m], -overlap, weighted[earlier % m]);
            Vectors.AddScaled(Monomials[m], -overlap, Monomials[earlier % m]);
        }

        double norm = Vectors.Norm(weighted[m]);
        weighted[m] = Array.ConvertAll(weighted[m], value => value / norm);
        Monomials[m] = Array.ConvertAll(Monomials[m], value => value / norm);
    }
}
