namespace Stokesmith.Geometry.Plane.Composition;

/// <summary>A part of a side that turns so little that it is a graph over its chord.</summary>
internal sealed class FlatPart
{
    // A part stays within this share of its chord's length from the chord, as 11° of a circle do.
    private const double LargestSag = 0.025;

    // The search for flat parts starts from so many equal steps along a curve of formulas, and halves each at most so often.
    private const int FormulaSteps = 32, MostHalvings = 16;

    private FlatPart(OutlineSide side, double start, double end)
    {
        Side = side;
        Start = start;
        End = end;
        From = side.At(start);
        To = side.At(end);
        for (double s = 0.25; s < 1 && side.Arc is not null; s += 0.25)
            Sag = Math.Max(Sag, Triangles.DistanceToSegment(At(s), From, To));
        Bounds = Box.Around(From, To).Widened(1.5 * Sag);
    }

    public OutlineSide Side { get; }

    public double Start { get; }

    public double End { get; }

    public Point From { get; }

    public Point To { get; }

    public Box Bounds { get; }

    public double ChordLength => (To - From).Length;

    private double Sag { get; }

    /// <summary>The parts of a side, in order.</summary>
    public static List<FlatPart> Of(OutlineSide side)
    {
        var parts = new List<FlatPart>();
        void Add(double start, double end, int halvings)
        {
            var part = new FlatPart(side, start, end);
            if (halvings < MostHalvings && part.Sag > LargestSag * part.ChordLength)
            {
                Add(start, 0.5 * (start + end), halvings + 1);
                Add(0.5 * (start + end), end, halvings + 1);
            }
            else if (part.ChordLength > 0)
            {
                parts.Add(part);
            }
        }

        int steps = side.Arc?.Curve is ParametricCurve ? FormulaSteps : 1;
        for (int i = 0; i < steps; i++)
            Add(side.Parameter((double)i / steps), side.Parameter((i + 1.0) / steps), 0);
        return parts;
    }

    /// <summary>The point at the fraction s of its range of parameters.</summary>
    public Point At(double s) => Side.At(s == 1 ? End : Start + s * (End - Start));

    /// <summary>The side's parameter straight across the chord from a point, or that of the nearer end.</summary>
    public double Foot(Point point)
    {
        var chord = To - From;
        double s = (point - From).Dot(chord) / chord.Dot(chord);
        return s <= 0 ? Start : s >= 1 ? End
            : Side.Arc is null ? s
            : Scalars.Root(t => (Side.At(t) - point).Dot(chord), Start, End, 2e-16 * ChordLength * (ChordLength + From.Length));
    }

    /// <summary>The distance of a point that is near it, to within 2 %.</summary>
    public double DistanceTo(Point point) => (Side.At(Foot(point)) - point).Length;

    /// <summary>How far a point lies to its left. Beyond its ends, the line of the chord stands in for it.</summary>
    public double Height(Point point) => (To - From).Cross(point - Side.At(Foot(point))) / ChordLength;

    /// <summary>Whether the ray from a point in the direction of x crosses it an odd number of times.</summary>
    public bool IsCrossedFrom(Point point) => IsCrossedFrom(point, Start, From, End, To);

    // Seen from further away than its chord is long, a curve is as good as that chord.
    private bool IsCrossedFrom(Point point, double start, Point from, double end, Point to)
    {
        double middle = 0.5 * (start + end);
        if (Side.Arc is null || (Point.Midpoint(from, to) - point).Length >= (to - from).Length || !Scalars.IsBetween(start, middle, end))
            return from.Y > point.Y != to.Y > point.Y && (to - from).Cross(point - from) > 0 == to.Y > from.Y;
        var between = Side.At(middle);
        return IsCrossedFrom(point, start, from, middle, between) ^ IsCrossedFrom(point, middle, between, end, to);
    }
}
