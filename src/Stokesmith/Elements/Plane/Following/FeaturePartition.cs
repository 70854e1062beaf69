using Stokesmith.Elements.Values;
using Stokesmith.Formulas.Features;
using Stokesmith.Geometry;

namespace Stokesmith.Elements.Plane.Following;

/// <summary>
/// Cuts a cell or a side into pieces on which formulas are smooth and broad: exactly at a straight switch, and along the level lines
/// of a layer or a singularity. What is left when the cuts run out is enclosed by the spread of the values times its measure.
/// </summary>
/// <param name="position">The map from the reference cell.</param>
/// <param name="noise">The rounding of a position.</param>
/// <param name="size">The magnitude of the data at a position.</param>
internal sealed class FeaturePartition(
    FeatureSearch search, Func<Point, Point> position, bool isCurved, double noise, Func<Point, double> size)
{
    // These limit the work on one cell or side. Beyond them, refining the mesh is the cheaper way.
    private const int MostCuts = 250;
    private const double Negligible = 1e-10;

    // A piece stays this many roundings thick, so that no point of its rule falls on a singularity.
    private const double LeastThickness = 200;

    // A curve that leaves its tangent by less than this fraction of a piece's diameter crosses each line normal to it once.
    private const double GentleBend = 0.04;

    // A cut along a level line gains nothing once the line is this uncertain, as a fraction of the piece's extent across it.
    private const double BlurredLevel = 0.15;

    private readonly List<Point> points = [];
    private readonly List<double> weights = [];
    private readonly List<(Piece Piece, Feature Feature, double Doubt)> open = [];

    // The integral of the data's magnitude over the finished pieces, roughly.
    private double mass;

    /// <summary>A rule that follows the data on this cell or side; null if they have no feature there.</summary>
    public FollowingRule? Follow(Piece whole, int degree)
    {
        if (search.Find(Coordinates(whole), whole.Offsets) is null)
            return null;
        double missed = 0, unreachable = 0;
        Add(whole, degree);
        for (int cuts = 0; open.Count > 0; cuts++)
        {
            int worst = 0;
            for (int i = 1; i < open.Count; i++)
                worst = open[i].Doubt > open[worst].Doubt ? i : worst;
            var (piece, feature, doubt) = open[worst];
            open.RemoveAt(worst);
            bool isWorthCutting = cuts < MostCuts && (feature.IsStraightSwitch || doubt > Negligible * mass);
            if (isWorthCutting && Cut(piece, feature) is { } parts)
            {
                foreach (var part in parts)
                    Add(part, degree);
                continue;
            }

            piece.AddRule(degree, points, weights);
            missed += doubt;
            unreachable += isWorthCutting ? doubt : 0;
        }

        return whole.Collect(points, weights, missed) with { Unreachable = unreachable / whole.Measure };
    }

    private void Add(Piece piece, int degree)
    {
        if (!(piece.Measure > 0))
            return;
        var coordinates = Coordinates(piece);
        double sample = size(position(piece.Centre)), share = double.IsFinite(sample) ? sample * piece.Measure : 0;
        if (search.Find(coordinates, piece.Offsets) is not { } feature)
        {
            piece.AddRule(degree, points, weights);
            mass += share;
        }
        else if (feature is { IsSwitch: true, IsAlone: true, IsStraightSwitch: false, Argument: var argument } && !piece.IsStretch
            && argument.Error < GentleBend * argument.Slope * piece.Chord.Length)
        {
            var level = search.Tape.Level(feature.Step);
            double Level(Point reference)
            {
                var place = position(reference);
                return level.Evaluate(place.X, place.Y);
            }

            new CurvedCut(piece, Level, new Point(argument.X, argument.Y) / argument.Slope).AddRule(degree, points, weights);
            mass += share;
        }
        else
        {
            // Without a finite enclosure, as at an integrable pole, the value in the middle gives the order of magnitude.
            const double PoleMargin = 4;
            double spread = search.Spread(coordinates, piece.Offsets);
            open.Add((piece, feature, double.IsFinite(spread) ? spread * piece.Measure : PoleMargin * share + double.Epsilon));
        }
    }

    // Cuts the piece along the feature, or returns null if the parts would be too thin.
    private Piece[]? Cut(Piece piece, Feature feature)
    {
        var argument = feature.Argument;
        var normal = new Point(argument.X, argument.Y);
        var (low, high) = piece.Extent(normal);
        bool isSharp = argument.Error < BlurredLevel * (high - low);

        // Of the two edges of the strip that holds a switch, the one nearer to the centre cuts off more.
        double edge = -argument.Centre + Math.CopySign(argument.Error, argument.Centre + 0.5 * (low + high));
        if (feature.IsSwitch && isSharp && edge > low && edge < high && (feature.IsStraightSwitch || piece.IsStretch))
            return piece.Cut(normal, edge);
        var direction = piece.IsStretch ? piece.Chord
            : isSharp ? normal
            : argument.HasMainBend ? new Point(argument.Bend.X, argument.Bend.Y)
            : piece.Chord;
        direction /= direction.Length;
        (low, high) = piece.Extent(direction);
        double thickness = (position(piece.Centre + 0.5 * (high - low) * direction) - position(piece.Centre)).Length;
        return thickness > LeastThickness * noise ? piece.Halve(direction) : null;
    }

    // The position as an affine function of the offset from the piece's centre. A curved map is smooth, so samples give its bend.
    private AffinePoint Coordinates(Piece piece)
    {
        const double BendMargin = 1.5;
        Point centre = position(piece.Centre), byFirst, bySecond, bend = default;
        if (!isCurved)
        {
            byFirst = position(new Point(1, 0)) - position(default);
            bySecond = position(new Point(0, 1)) - position(default);
        }
        else if (piece.IsStretch)
        {
            Point chord = piece.Corners[1] - piece.Corners[0], image = position(piece.Corners[1]) - position(piece.Corners[0]);
            byFirst = chord.X / chord.Dot(chord) * image;
            bySecond = chord.Y / chord.Dot(chord) * image;
        }
        else
        {
            double step = Math.Max(0.25 * piece.Chord.Length, 1e-6);
            byFirst = (position(piece.Centre + new Point(step, 0)) - position(piece.Centre - new Point(step, 0))) / (2 * step);
            bySecond = (position(piece.Centre + new Point(0, step)) - position(piece.Centre - new Point(0, step))) / (2 * step);
        }

        for (int i = 0; isCurved && i < 4 * piece.Corners.Length; i++)
        {
            var offset = piece.Corners[i / 4] + 0.25 * (i % 4) * (piece.Next(i / 4) - piece.Corners[i / 4]) - piece.Centre;
            var gap = BendMargin * (position(piece.Centre + offset) - centre - offset.X * byFirst - offset.Y * bySecond);
            bend = new Point(Math.Max(bend.X, Math.Abs(gap.X)), Math.Max(bend.Y, Math.Abs(gap.Y)));
        }

        return new(new Affine(centre.X, byFirst.X, bySecond.X, bend.X, noise), new Affine(centre.Y, byFirst.Y, bySecond.Y, bend.Y, noise));
    }
}
