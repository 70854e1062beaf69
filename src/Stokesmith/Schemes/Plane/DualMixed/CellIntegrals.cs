using Stokesmith.Elements.Shapes;
using Stokesmith.Geometry;
using Stokesmith.Geometry.Plane;
using Stokesmith.Meshes;
using Stokesmith.Runtime;

namespace Stokesmith.Schemes.Plane.DualMixed;

/// <summary>The integrals of several functions over each straight triangle, cell after cell.</summary>
internal static class CellIntegrals
{
    private const int RoughDegree = 5, FineDegree = 8, AdaptiveDegree = 9;

    // The difference between the two rules is the rough one's error; the fine one is then good to about 1e-8.
    private const double Agreement = 1e-5, PieceTolerance = 1e-3 * Agreement;

    public delegate void CellIntegrand(int cell, Point position, Span<double> values);

    /// <summary>By the seven-point rule of degree 5.</summary>
    public static double[] Rough(Mesh mesh, int count, CellIntegrand integrand) => ByRule(mesh, count, integrand, RoughDegree);

    /// <summary>
    /// Splits a cell wherever two rules disagree on one of the first integrals, which are of squares.
    /// The others are of the functions that were squared, which are then accurate too.
    /// </summary>
    /// <param name="rounding">For each of those squares, a value that is only noise.</param>
    public static double[] Accurate(Mesh mesh, int count, CellIntegrand integrand, double[] rounding)
    {
        double[] rough = Rough(mesh, count, integrand), fine = ByRule(mesh, count, integrand, FineDegree), typical = Sums(fine, count);
        Workers.For(mesh.CellCount, () => new double[count], (tolerances, cell) =>
        {
            bool agree = true;
            Array.Fill(tolerances, double.PositiveInfinity);
            for (int i = 0, at = cell * count; i < rounding.Length; i++, at++)
            {
                double scale = fine[at] + typical[i] / mesh.CellCount + rounding[i] * mesh.Measure(cell) / PieceTolerance;
                agree &= Math.Abs(fine[at] - rough[at]) <= Agreement * scale;
                tolerances[i] = PieceTolerance * scale;
            }

            if (!agree)
                Split(mesh, cell, integrand, tolerances).CopyTo(fine, cell * count);
        });
        return fine;
    }

    /// <summary>Over all cells.</summary>
    public static double[] Sums(double[] integrals, int count)
    {
        var sums = new double[count];
        for (int at = 0; at < integrals.Length; at += count)
        {
            for (int i = 0; i < count; i++)
                sums[i] += integrals[at + i];
        }

        return sums;
    }

    private static double[] Split(Mesh mesh, int cell, CellIntegrand integrand, double[] tolerances)
    {
        var origin = mesh.Corner(cell, 0);
        var jacobian = mesh.Jacobian(cell).InPlane;
        return AdaptiveQuadrature.Integrate(ReferenceCell.Triangle, AdaptiveDegree, (reference, values) =>
        {
            integrand(cell, origin + jacobian * reference, values);
            foreach (ref double value in values)
                value *= jacobian.Determinant;
        }, tolerances);
    }

    private static double[] ByRule(Mesh mesh, int count, CellIntegrand integrand, int degree)
    {
        var rule = Quadrature.OnCell(ReferenceCell.Triangle, degree);
        var integrals = new double[count * mesh.CellCount];
        Workers.For(mesh.CellCount, () => new double[count], (values, cell) =>
        {
            var origin = mesh.Corner(cell, 0);
            var jacobian = mesh.Jacobian(cell).InPlane;
            for (int q = 0; q < rule.Count; q++)
            {
                integrand(cell, origin + jacobian * rule.Points[q], values);
                for (int i = 0; i < count; i++)
                    integrals[cell * count + i] += rule.Weights[q] * jacobian.Determinant * values[i];
            }
        });
        return integrals;
    }
}
