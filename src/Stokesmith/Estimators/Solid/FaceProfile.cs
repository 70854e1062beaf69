using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Solid;
using Stokesmith.Elements.Values;
using Stokesmith.Estimators.Data;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;
using Stokesmith.Meshes;

namespace Stokesmith.Estimators.Solid;

/// <summary>The given velocity on a face, and its <see cref="FaceFit"/>.</summary>
/// <param name="following">A rule that follows a feature of the velocity, or null for the fit's own.</param>
internal sealed class FaceProfile(BoundarySide side, Quadrature? following, Element element) : ISideProfile
{
    private readonly FaceFit fit = following is null ? FaceFit.Of(element, side.Side) : new FaceFit(element, side.Side, following);

    public (Point[] Given, Point[] Misfits) Sample()
    {
        Point Given(Point reference) => side.VelocityAt(side.Mesh.Position(side.Cell, reference));
        Point[] nodal = Array.ConvertAll(fit.Nodes, node => Given(element.Nodes[node])), given = Array.ConvertAll(fit.Rule.Points, Given);
        fit.Fit(nodal, given);
        return (given, [.. given.Select((value, q) => value - fit.Value(q, nodal))]);
    }

    public double Girth(Frame frame) => 1;

    // A wave of the number κ has the energy κ∫|e|². A misfit has at least k half waves across the face. One that fills only the area
    // A = (∫|e|)²/∫|e|² is at worst a stripe of the width A/h.
    public double TraceNorm(Point[] misfits)
    {
        double area = side.Mesh.FacetMeasure(side.Facet), size = side.Mesh.FacetSize(side.Facet), sum = 0, squares = 0;
        for (int q = 0; q < misfits.Length; q++)
        {
            sum += 2 * area * fit.Rule.Weights[q] * misfits[q].Length;
            squares += 2 * area * fit.Rule.Weights[q] * misfits[q].Dot(misfits[q]);
        }

        return sum == 0 ? 0 : Math.Sqrt(squares * size * Math.Max(Math.PI * element.Degree / (2 * area), squares / (sum * sum)));
    }

    // On a face a velocity jumps along lines, towards which no mesh is graded.
    public IEnumerable<Point> Jumps(double least) => [];
}
