using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Plane;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Estimators.Data;

/// <summary>
/// The misfit e = g − Ig of the given velocity g on one side. Ig interpolates that side's own formula, so a jump between two
/// conditions is no misfit: <see cref="Singularities"/> knows of those.
/// </summary>
internal sealed class InflowMisfit
{
    // A flow without divergence that takes the boundary values e has up to √2 times the seminorm of the harmonic one.
    private const double Extension = 1.5;

    // A misfit below this fraction of the velocity is the rounding of its formula.
    private const double Rounding = 1e-14;

    private readonly double[] fractions;

    /// <param name="following">A rule that follows a feature of g on this side, or null where the usual rule serves.</param>
    public InflowMisfit(BoundarySide side, MeshGeometry geometry, int degree, FollowingRule? following)
    {
        Side = side;
        IsRough = following is not null;
        Rule = following?.Rule ?? Quadrature.OnSide(side.Mesh.Reference, side.Side, QuadratureDegree(degree));
        var polynomials = new SidePolynomials(side, Rule, degree);
        fractions = polynomials.Fractions;
        Weights = new RulePoints(geometry, side.Cell, Rule).Weights;
        Values = new Point[Rule.Count];
        var nodal = Array.ConvertAll(polynomials.Nodes, Given);
        nodal[^1] = side.Condition.Velocity.At(side.Mesh.Vertices[side.LastVertex]);
        for (int q = 0; q < Values.Length; q++)
        {
            Point given = Given(fractions[q]), misfit = given;
            for (int j = 0; j < nodal.Length; j++)
                misfit -= polynomials.Lagrange(j, q) * nodal[j];
            Values[q] = misfit.Length > Rounding * given.Length ? misfit : default;
            Largest = Math.Max(Largest, Values[q].Length);
            Integral += Weights[q] * Values[q].Length;
            GivenIntegral += Weights[q] * given.Length;
        }

        Girth = ((double[])[0, 0.5, 1]).Max(fraction => geometry.Frame.Girth(side.Position(fraction)));
        Missed = (following?.Missed ?? 0) * side.Mesh.FacetMeasure(side.Facet) * Girth;
        VelocityError = Math.Sqrt(Girth) * (Extension * TraceNorm() + (following?.Missed ?? 0));
    }

    public BoundarySide Side { get; }

    /// <summary>Whether g has a feature on this side.</summary>
    public bool IsRough { get; }

    public Quadrature Rule { get; }

    /// <summary>The frame's largest girth on the side.</summary>
    public double Girth { get; }

    /// <summary>The rule's weights, which add up to the side's length times its mean girth.</summary>
    public double[] Weights { get; }

    /// <summary>The misfit e at the rule's points.</summary>
    public Point[] Values { get; }

    /// <summary>max |e|.</summary>
    public double Largest { get; }

    /// <summary>∫|e|.</summary>
    public double Integral { get; }

    /// <summary>∫|g|.</summary>
    public double GivenIntegral { get; }

    /// <summary>An enclosure of what the rule misses of ∫|e|.</summary>
    public double Missed { get; }

    /// <summary>The seminorm of the flow that e drives. At a jump, where that is infinite, it is a few times the jump.</summary>
    public double VelocityError { get; }

    public static int QuadratureDegree(int degree) => 2 * degree + 10;

    /// <summary>
    /// Finds the places where g jumps. When an interval is halved, a jump in it keeps its height, while any other change of g shrinks.
    /// </summary>
    public IEnumerable<Point> Jumps()
    {
        const int Halvings = 30;
        for (int q = 0; q <= Values.Length && IsRough; q++)
        {
            double low = q == 0 ? 0 : fractions[q - 1], high = q == Values.Length ? 1 : fractions[q], least = 0.3 * Largest;
            double Change(double from, double to) => (Given(to) - Given(from)).Length;
            int halving = 0;
            for (; halving < Halvings && Change(low, high) > least; halving++)
            {
                double middle = 0.5 * (low + high);
                (low, high) = Change(low, middle) > Change(middle, high) ? (low, middle) : (middle, high);
            }

            if (halving == Halvings)
                yield return Side.Position(low);
        }
    }

    private Point Given(double fraction) => Side.Condition.Velocity.At(Side.Position(fraction));

    // The energy of the harmonic extension into a half plane is ∬|e(s) − e(t)|²/(s − t)² over 2π, with e = 0 beyond the side.
    // It does not depend on the unit of length, so a narrow jet counts by its height.
    private double TraceNorm()
    {
        double sum = 0;
        for (int q = 0; q < Values.Length && Largest > 0; q++)
        {
            double s = fractions[q], row = s is > 0 and < 1 ? 2 * Values[q].Dot(Values[q]) / (s * (1 - s)) : 0;
            for (int r = q + 1; r < Values.Length; r++)
            {
                // The slope to the next point also stands for that at the point itself.
                var change = Values[r] - Values[q];
                double weight = 2 * Rule.Weights[r] + (r == q + 1 ? Rule.Weights[q] : 0), gap = fractions[r] - s;
                row += gap > 0 ? weight * change.Dot(change) / (gap * gap) : 0;
            }

            sum += Rule.Weights[q] * row;
        }

        return Math.Sqrt(sum / (2 * Math.PI));
    }
}
