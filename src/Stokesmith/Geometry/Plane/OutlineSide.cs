namespace Stokesmith.Geometry.Plane;

/// <summary>A plate and an interface between regions have fluid on both sides.</summary>
internal enum SideKind { Boundary, Plate, Interface }

/// <summary>
/// A straight or smoothly curved part of an outline. Its parameter is that of its curve, or runs from 0 to 1 if it is straight.
/// </summary>
internal sealed record OutlineSide(string Name, Point From, Point To, Arc? Arc)
{
    /// <summary>The name of its whole outline, if that has one.</summary>
    public string? Whole { get; init; }

    public SideKind Kind { get; init; }

    public bool IsInner => Kind != SideKind.Boundary;

    public double Start => Arc?.From ?? 0;

    public double End => Arc?.To ?? 1;

    public double ChordLength => (To - From).Length;

    public OutlineSide Reversed => this with { From = To, To = From, Arc = Arc?.Reversed };

    /// <summary>The coordinate that changes most along its chord.</summary>
    public int MainAxis => Math.Abs(To.X - From.X) >= Math.Abs(To.Y - From.Y) ? 0 : 1;

    /// <summary>The angle by which the chords of two consecutive sides turn.</summary>
    public static double Turn(OutlineSide before, OutlineSide after) =>
        Math.Abs(Triangles.Angle(default, before.To - before.From, after.To - after.From));

    /// <summary>The parameter at the fraction <paramref name="s"/> of its range.</summary>
    public double Parameter(double s) => s == 1 ? End : Start + s * (End - Start);

    public Point At(double t) => t == Start ? From : t == End ? To : Arc?.Curve.At(t) ?? From + t * (To - From);

    /// <summary>Points at equal steps of the parameter, with both ends.</summary>
    public Point[] Sample(int steps)
    {
        var points = new Point[steps + 1];
        for (int i = 0; i <= steps; i++)
            points[i] = At(Parameter((double)i / steps));
        return points;
    }

    /// <summary>The parameter at which it comes nearest to a point, starting from samples at so many steps.</summary>
    public double Nearest(Point point, int steps)
    {
        var samples = Sample(steps);
        int nearest = 0;
        double least = double.PositiveInfinity;
        for (int i = 0; i < steps; i++)
        {
            double distance = Triangles.DistanceToSegment(point, samples[i], samples[i + 1]);
            nearest = distance < least ? i : nearest;
            least = Math.Min(least, distance);
        }

        double from = Parameter(Math.Max(0, nearest - 1.0) / steps), to = Parameter(Math.Min(steps, nearest + 2.0) / steps);
        return Scalars.Minimum(t => (At(t) - point).Length, from, to);
    }

    /// <summary>The parameter at which it comes nearest to a point that lies on it, or nearly so.</summary>
    public double Foot(Point point) =>
        Arc is null ? Math.Clamp((point - From).Dot(To - From) / (To - From).Dot(To - From), 0, 1) : Nearest(point, 256);

    /// <summary>How far such a point is from it.</summary>
    public double DistanceTo(Point point) => (At(Foot(point)) - point).Length;

    /// <summary>Splits the side at these cuts, which must be in order from its start.</summary>
    public IEnumerable<OutlineSide> Cut(IEnumerable<(double Parameter, Point Point)> cuts)
    {
        var start = Start;
        var from = From;
        foreach (var (end, to) in cuts.Append((End, To)))
        {
            yield return this with { From = from, To = to, Arc = Arc is null ? null : new Arc(Arc.Curve, start, end) };
            start = end;
            from = to;
        }
    }
}
