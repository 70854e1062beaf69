using Stokesmith.Bounds.Equilibrated;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Settings;
using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;
using Stokesmith.Geometry;

namespace Stokesmith.Bounds.Misfits;

/// <summary>
/// A formula along a straight edge as q(t) + r(t), for t from −1 to 1: Taylor's polynomial q of some degree about the middle, with its
/// coefficients enclosed, and bounds of the rest r and of its slope.
/// </summary>
internal sealed class EdgeExpansion
{
    /// <summary>
    /// The order of Lagrange's remainder for a formula that is no polynomial. It lies above the degree of every element, including that
    /// of a <see cref="CompanionBound"/>, which is one more than the highest that a case may ask for.
    /// </summary>
    public const int RemainderOrder = MethodSettings.MaxDegree + 2;

    private readonly Interval[] coefficients;

    public EdgeExpansion(Formula formula, BoundarySide side, int degree)
    {
        Point from = side.Mesh.Vertices[side.FirstVertex], to = side.Mesh.Vertices[side.LastVertex];
        Interval halfX = 0.5 * ((Interval)to.X - from.X), halfY = 0.5 * ((Interval)to.Y - from.Y);
        bool ends = formula.PolynomialDegree <= TaylorSeries.MaxOrder;
        int order = ends ? formula.PolynomialDegree!.Value : formula.PolynomialDegree is null ? RemainderOrder : TaylorSeries.MaxOrder;
        Span<Interval> series = stackalloc Interval[TaylorSeries.Length(order)];
        bool smooth = formula.TaylorCoefficients(from.X + halfX, from.Y + halfY, order, series);
        coefficients = new Interval[Math.Min(degree, order) + 1];
        for (int n = 0; n <= order; n++)
        {
            // Unless the series ends, its last term is Lagrange's remainder, whose coefficient is taken anywhere on the edge.
            if (n == order && !ends)
            {
                var (x, y) = ForceEnclosure.Inside(Box.Around(from, to));
                smooth &= formula.TaylorCoefficients(x, y, order, series);
            }

            Interval term = 0;
            for (int j = 0; j <= n; j++)
                term += series[n * (n + 1) / 2 + j] * Interval.Pow(halfX, n - j) * Interval.Pow(halfY, j);
            if (n <= degree)
            {
                coefficients[n] = term;
            }
            else
            {
                Rest += term.Magnitude;
                RestSlope += n * term.Magnitude;
            }
        }

        if (!smooth)
            Rest = RestSlope = double.PositiveInfinity;
    }

    /// <summary>Bounds |r|; infinite unless the formula is proven smooth on the edge.</summary>
    public double Rest { get; }

    /// <summary>Bounds |dr/dt|.</summary>
    public double RestSlope { get; }

    /// <summary>Encloses q at the fraction s of the way.</summary>
    public Interval At(double s)
    {
        Interval t = 2 * (Interval)s - 1, value = 0;
        for (int n = coefficients.Length - 1; n >= 0; n--)
            value = value * t + coefficients[n];
        return value;
    }
}
