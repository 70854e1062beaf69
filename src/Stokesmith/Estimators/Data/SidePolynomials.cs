using Stokesmith.Elements.Shapes;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;

namespace Stokesmith.Estimators.Data;

/// <summary>The polynomials of one degree along a side, at the points of a rule.</summary>
internal sealed class SidePolynomials(BoundarySide side, Quadrature rule, int degree)
{
    /// <summary>How far along the side each point is, from 0 to 1.</summary>
    public double[] Fractions { get; } = Array.ConvertAll(rule.Points, point => side.Fraction(point));

    /// <summary>The elements' nodes on a side.</summary>
    public double[] Nodes { get; } = Gauss.Lobatto(degree);

    /// <summary>The polynomial that is 1 at node j and 0 at the others, at point q.</summary>
    public double Lagrange(int j, int q)
    {
        double product = 1;
        for (int i = 0; i <= degree; i++)
            product *= i == j ? 1 : (Fractions[q] - Nodes[i]) / (Nodes[j] - Nodes[i]);
        return product;
    }

    /// <summary>The L² projection of values at the points, by Legendre's polynomials.</summary>
    public double[] Project(double[] values)
    {
        double[] projected = new double[values.Length], previous = new double[values.Length], current = new double[values.Length];
        Array.Fill(current, 1);
        for (int n = 0; n <= degree; n++)
        {
            double coefficient = 0;
            for (int q = 0; q < values.Length; q++)
                coefficient += (2 * n + 1) * rule.Weights[q] * values[q] * current[q];
            for (int q = 0; q < values.Length; q++)
            {
                projected[q] += coefficient * current[q];
                (previous[q], current[q]) = (current[q], ((2 * n + 1) * (2 * Fractions[q] - 1) * current[q] - n * previous[q]) / (n + 1));
            }
        }

        return projected;
    }
}
