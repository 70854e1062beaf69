using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Formulas.Features;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Solid;

/// <summary>
/// Cuts a tetrahedron or a face into simplices on which data are smooth and broad. The piece of which most is in doubt is cut first, and
/// what is in doubt when the cuts run out is reported as missed. Formulas are enclosed, and other data are sampled by two rules.
/// </summary>
/// <param name="search">Null for data that can only be sampled.</param>
/// <param name="position">The map from the reference cell.</param>
/// <param name="noise">The rounding of a position.</param>
/// <param name="data">The data at a position, finite or not.</param>
internal sealed class SolidPartition(
    FeatureSearch? search, Func<Point, Point> position, bool isCurved, double noise, Func<Point, Point> data)
{
    // Each piece costs a whole rule in every assembly. Beyond these counts, refining the mesh is the cheaper way.
    private const int MostCellPieces = 48, MostFacePieces = 400;

    // A piece whose doubt is below this share of the data's integral is left as it is. An enclosure's doubt is far above the error, and
    // may hide a peak. Two rules that agree to the second share have found the data as broad as any cell's usual rule needs them.
    private const double Negligible = 1e-9, Agreement = 1e-6;

    // A curved switch is taken for its plane once it leaves that by less than this fraction of the piece's extent across it.
    private const double GentleBend = 0.1;

    // The difference of two rules may by chance be smaller than their errors.
    private const double Margin = 3;
    private const int LowDegree = 6, HighDegree = 8;

    // Without a finite enclosure, as at an integrable pole, this multiple of the value in the middle gives the order of magnitude.
    private const double PoleMargin = 4;

    private readonly PriorityQueue<Doubtful, double> open = new();
    private readonly List<SimplexPiece> finished = [];
    private readonly List<Point> points = [];
    private readonly List<double> weights = [];

    // The mean of the data's magnitude, roughly.
    private double mass;

    /// <summary>The data's magnitude elsewhere, against which a doubt may be negligible.</summary>
    public double Scale { get; init; }

    /// <summary>A rule that follows the data on this cell or side; null if they have no feature there.</summary>
    /// <param name="normal">That of the side in the reference cell; null for the cell.</param>
    /// <param name="width">Sampled data are first cut into pieces of at most this size, in reference coordinates.</param>
    public FollowingRule? Follow(SimplexPiece whole, Point? normal, int degree, double width)
    {
        if (search is not null && search.Find(Coordinates(whole), whole.Offsets) is null)
            return null;
        AddNarrow(whole, search is null ? width : double.PositiveInfinity);
        int most = whole.IsTriangle ? MostFacePieces : MostCellPieces, cuts = 0;
        for (most += open.Count; open.TryPeek(out var worst, out _) && open.Count + finished.Count < most; cuts++)
        {
            if (worst.Doubt <= (search is null ? Agreement : Negligible) * Math.Max(mass, Scale))
                break;
            open.Dequeue();
            mass -= worst.Mass;
            foreach (var part in Cut(worst))
                Add(part);
        }

        Doubtful[] left = [.. open.UnorderedItems.Select(item => item.Element)];
        if (search is null && cuts == 0 && (left.Length == 1 || AgreesWithWhole(whole, left)))
            return null;
        points.Clear();
        weights.Clear();
        foreach (var piece in finished.Concat(left.SelectMany(each => AtSwitch(each.Piece, each.Feature))))
            piece.AddRule(degree, points, weights);
        return new FollowingRule(new Quadrature([.. points], [.. weights], normal), left.Sum(each => each.Doubt));
    }

    private static Point Slope(Affine form) => new(form.X, form.Y, form.Z);

    // How far a function leaves its plane, over its change across the piece.
    private static double Bend(SimplexPiece piece, Affine form) => form.Error / form.PlaneRange(piece.Offsets).Width;

    private static bool IsGentle(SimplexPiece piece, Feature? feature) =>
        feature is { IsSwitch: true, IsAlone: true, Argument: var level } && Bend(piece, level) < GentleBend;

    private static List<SimplexPiece> AtSwitch(SimplexPiece piece, Feature? feature) =>
        IsGentle(piece, feature) ? piece.Cut(Slope(feature!.Value.Argument), -feature.Value.Argument.Centre) : [piece];

    // A layer is halved across itself, so that the pieces grow flat and few.
    private static IEnumerable<SimplexPiece> Cut(Doubtful doubtful)
    {
        if (doubtful.Feature is not { Argument: var argument } feature)
            return doubtful.Piece.Halve();
        if (feature.IsStraightSwitch && doubtful.Piece.Cut(Slope(argument), -argument.Centre) is { Count: > 1 } sides)
            return sides;
        return doubtful.Piece.Halve(!feature.IsSwitch && Bend(doubtful.Piece, argument) < GentleBend ? Slope(argument) : default);
    }

    private AffinePoint Coordinates(SimplexPiece piece) => piece.Coordinates(position, isCurved, new Point(noise, noise, noise));

    private void AddNarrow(SimplexPiece piece, double width)
    {
        if (piece.Size <= width)
        {
            Add(piece);
            return;
        }

        foreach (var half in piece.Halve())
            AddNarrow(half, width);
    }

    private void Add(SimplexPiece piece)
    {
        double sample = data(position(piece.Centre)).Length, own = double.IsFinite(sample) ? sample * piece.Share : 0;
        mass += own;
        var coordinates = search is null ? default : Coordinates(piece);
        var feature = search?.Find(coordinates, piece.Offsets);
        if (search is not null && feature is null)
        {
            finished.Add(piece);
            return;
        }

        double spread = search?.Spread(coordinates, piece.Offsets) ?? Disagreement(piece);
        double doubt = double.IsFinite(spread) ? spread * piece.Share : PoleMargin * own + double.Epsilon;

        // Once the piece is cut at the plane of a gentle switch, only the strip between the two is in doubt.
        if (IsGentle(piece, feature) && !feature!.Value.IsStraightSwitch)
            doubt *= piece.Corners.Length * Bend(piece, feature.Value.Argument);
        open.Enqueue(new Doubtful(piece, feature, doubt, own), -doubt);
    }

    private double Disagreement(SimplexPiece piece) => Margin * (Mean(piece, HighDegree) - Mean(piece, LowDegree)).Length;

    private bool AgreesWithWhole(SimplexPiece whole, Doubtful[] parts)
    {
        var difference = Mean(whole, HighDegree);
        foreach (var part in parts)
            difference -= part.Piece.Share * Mean(part.Piece, HighDegree);
        return difference.Length <= Agreement * Math.Max(mass, Scale);
    }

    private Point Mean(SimplexPiece piece, int degree)
    {
        points.Clear();
        weights.Clear();
        piece.AddRule(degree, points, weights);
        Point sum = default;
        for (int q = 0; q < points.Count; q++)
            sum += weights[q] * data(position(points[q]));
        return sum / weights.Sum();
    }

    /// <param name="Doubt">By how much its rule may miss the data's integral, over the measure of the whole.</param>
    /// <param name="Mass">Its part of the mean of the data's magnitude.</param>
    private sealed record Doubtful(SimplexPiece Piece, Feature? Feature, double Doubt, double Mass);
}
