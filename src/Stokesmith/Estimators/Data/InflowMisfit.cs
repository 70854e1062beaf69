using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Solid;
using Stokesmith.Elements.Values;
using Stokesmith.Estimators.Plane;
using Stokesmith.Estimators.Solid;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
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

    // A jump counts from this share of the largest misfit on.
    private const double LeastJump = 0.3;

    private readonly ISideProfile profile;

    /// <param name="following">A rule that follows a feature of g on this side, or null where the usual rule serves.</param>
    public InflowMisfit(BoundarySide side, MeshGeometry geometry, int degree, FollowingRule? following)
    {
        var mesh = side.Mesh;
        Side = side;
        IsRough = following is not null;
        Rule = following?.Rule ?? Quadrature.OnSide(mesh.Reference, side.Side, QuadratureDegree(mesh, degree));
        profile = mesh.Dimension == 2
            ? new EdgeProfile(side, Rule, degree)
            : new FaceProfile(side, following?.Rule, Element.Lagrange(mesh.Reference, degree));
        Weights = new RulePoints(geometry, side.Cell, Rule).Weights;
        (var given, Values) = profile.Sample();
        for (int q = 0; q < Values.Length; q++)
        {
            Values[q] = Values[q].Length > Rounding * given[q].Length ? Values[q] : default;
            Largest = Math.Max(Largest, Values[q].Length);
            Integral += Weights[q] * Values[q].Length;
            GivenIntegral += Weights[q] * given[q].Length;
        }

        double girth = profile.Girth(geometry.Frame), missed = (following?.Missed ?? 0) + (side.Condition.Inflow?.Uncertainty ?? 0);
        Thickness = mesh.Dimension == 2 ? girth : mesh.FacetSize(side.Facet);
        Missed = missed * mesh.FacetMeasure(side.Facet) * girth;
        VelocityError = (Largest > 0 ? Math.Sqrt(girth) * Extension * profile.TraceNorm(Values) : 0) + Math.Sqrt(Thickness) * missed;
    }

    public BoundarySide Side { get; }

    /// <summary>Whether g has a feature on this side.</summary>
    public bool IsRough { get; }

    public Quadrature Rule { get; }

    /// <summary>The side's extent in the third direction, as <see cref="MeshGeometry.Thickness"/> is a cell's.</summary>
    public double Thickness { get; }

    /// <summary>The rule's weights, which add up to the side's measure times its mean girth.</summary>
    public double[] Weights { get; }

    /// <summary>The misfit e at the rule's points.</summary>
    public Point[] Values { get; }

    /// <summary>max |e|.</summary>
    public double Largest { get; }

    /// <summary>∫|e|.</summary>
    public double Integral { get; }

    /// <summary>∫|g|.</summary>
    public double GivenIntegral { get; }

    /// <summary>An enclosure of what the rule misses of ∫|e|, with the error of an inlet's computed profile.</summary>
    public double Missed { get; }

    /// <summary>The seminorm of the flow that e drives. At a jump, where that is infinite, it is a few times the jump.</summary>
    public double VelocityError { get; }

    public static int QuadratureDegree(Mesh mesh, int degree) =>
        mesh.Dimension == 2 ? 2 * degree + 10 : FaceFit.QuadratureDegree(Element.Lagrange(mesh.Reference, degree));

    /// <summary>The single points at which g jumps.</summary>
    public IEnumerable<Point> Jumps() => IsRough ? profile.Jumps(LeastJump * Largest) : [];
}
