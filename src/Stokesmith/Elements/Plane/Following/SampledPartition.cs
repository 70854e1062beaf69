using Stokesmith.Elements.Values;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Plane.Following;

/// <summary>
/// For data that can only be evaluated: halves a cell or a side down to a given width, and further wherever two rules disagree.
/// A feature between the points of those rules goes unseen.
/// </summary>
/// <param name="data">The data at a reference point.</param>
/// <param name="scale">The data's magnitude elsewhere.</param>
internal sealed class SampledPartition(Func<Point, Point> data, double scale)
{
    private const int MostCuts = 60, LowDegree = 8, HighDegree = 11;

    // Rules that agree to this fraction of the data's magnitude have resolved them.
    private const double Agreement = 1e-8;

    // The difference of two rules across a jump may by chance be smaller than their errors.
    private const double Margin = 3;

    private readonly List<Point> points = [];
    private readonly List<double> weights = [];
    private readonly List<(Piece Piece, Point Integral, double Doubt)> pieces = [];
    private double largest = scale;

    /// <summary>A rule that follows the data; null if the samples show nothing that one rule on the whole would miss.</summary>
    /// <param name="width">The largest piece, in reference coordinates.</param>
    public FollowingRule? Follow(Piece whole, double width, int degree)
    {
        Add(whole, width);
        int cuts = 0;
        for (; cuts < MostCuts; cuts++)
        {
            int worst = 0;
            for (int i = 1; i < pieces.Count; i++)
                worst = pieces[i].Doubt > pieces[worst].Doubt ? i : worst;
            var (piece, _, doubt) = pieces[worst];
            if (doubt <= Agreement * largest * whole.Measure)
                break;
            pieces.RemoveAt(worst);
            foreach (var half in piece.Halve(piece.Chord))
                Add(half, width);
        }

        var total = default(Point);
        var missed = 0.0;
        foreach (var (_, integral, doubt) in pieces)
        {
            total += integral;
            missed += Margin * doubt;
        }

        if (pieces.Count == 1 || (cuts == 0 && (total - Integrate(whole, HighDegree)).Length <= Agreement * largest * whole.Measure))
            return null;
        points.Clear();
        weights.Clear();
        foreach (var (piece, _, _) in pieces)
            piece.AddRule(degree, points, weights);
        return whole.Collect(points, weights, missed);
    }

    private void Add(Piece piece, double width)
    {
        if (piece.Chord.Length > width)
        {
            foreach (var half in piece.Halve(piece.Chord))
                Add(half, width);
            return;
        }

        var integral = Integrate(piece, HighDegree);
        pieces.Add((piece, integral, (integral - Integrate(piece, LowDegree)).Length));
    }

    private Point Integrate(Piece piece, int degree)
    {
        points.Clear();
        weights.Clear();
        piece.AddRule(degree, points, weights);
        Point sum = default;
        for (int q = 0; q < points.Count; q++)
        {
            var value = data(points[q]);
            largest = Math.Max(largest, value.Length);
            sum += weights[q] * value;
        }

        return sum;
    }
}
