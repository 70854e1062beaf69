namespace Stokesmith.Geometry.Plane;

/// <summary>A closed chain of named sides, in either orientation: the rim of a domain or of a hole. A plate's is open.</summary>
/// <remarks>
/// A faulty description gives an outline with <see cref="Defects"/>, so that the mesher can report all faults of a domain at once.
/// </remarks>
internal sealed class Outline
{
    /// <summary>Details below this fraction of a domain's extent cannot be told from rounding.</summary>
    public const double Resolution = 1e-9;

    private readonly bool isOpen;

    public Outline(IReadOnlyList<OutlineSide> sides, IReadOnlyList<string>? defects = null, bool isOpen = false)
    {
        this.isOpen = isOpen;
        var all = new List<Point>();
        foreach (var side in sides)
            all.AddRange(side.Sample(side.Arc is null ? 1 : 64).AsSpan());
        Point[] samples = [.. all];
        Sides = sides;
        Bounds = Box.Around(samples);
        Defects = defects is { Count: > 0 } ? defects : [.. FindDefects(samples)];
    }

    public IReadOnlyList<OutlineSide> Sides { get; }

    /// <summary>What is wrong with this outline taken alone, short of crossing itself.</summary>
    public IReadOnlyList<string> Defects { get; }

    /// <summary>The box around it; curves are sampled.</summary>
    public Box Bounds { get; }

    public double Diameter => Bounds.Extent.Length;

    public Outline Reversed => new([.. Sides.Reverse().Select(side => side.Reversed)]);

    /// <summary>The distance below which two things touch, in a domain that has this box.</summary>
    public static double ResolutionIn(Box bounds) =>
        Math.Max(Resolution * Math.Max(bounds.Extent.X, bounds.Extent.Y), 1e-14 * bounds.Center.Length);

    /// <summary>Without a name, the sides are left, right, bottom and top.</summary>
    public static Outline Rectangle(Point lower, Point upper, string? name = null)
    {
        (lower, upper) = Box.Around(lower, upper);
        Point[] corners = [lower, new(upper.X, lower.Y), upper, new(lower.X, upper.Y)];
        return Polygon(corners, name is null ? ["bottom", "right", "top", "left"] : [name, name, name, name]);
    }

    /// <summary>Side i runs from point i to the next.</summary>
    public static Outline Polygon(IReadOnlyList<Point> points, IReadOnlyList<string> names)
    {
        if (points.Count < 3)
            return new([], [$"a polygon needs at least 3 points, and this one has {points.Count}"]);
        if (names.Count != points.Count)
            return new(
                [], [$"a polygon of {points.Count} points needs {points.Count} names, one per side, and this one has {names.Count}"]);
        return new([.. names.Select((name, i) => new OutlineSide(name, points[i], points[(i + 1) % points.Count], null))]);
    }

    /// <summary>The circle is made of four quarters, so that its points on the axes are exact.</summary>
    public static Outline Circle(Point center, double radius, string name)
    {
        if (!(radius > 0))
            return new([], [$"the radius of the circle about {center} must be positive"]);
        var circle = new Circle(center, radius);
        Point[] ends =
            [center + new Point(radius, 0), center + new Point(0, radius), center - new Point(radius, 0), center - new Point(0, radius)];
        return new([.. ends.Select(
            (end, i) => new OutlineSide(name, end, ends[(i + 1) % 4], new Arc(circle, i * Math.PI / 2, (i + 1) * Math.PI / 2)))]);
    }

    /// <summary>
    /// A closed chain. A curve becomes one side per smooth part, with no arc where that is straight; gaps of rounding size are closed.
    /// </summary>
    public static Outline Curves(IReadOnlyList<(string Name, Arc Arc)> curves) => CurveChain.Join(curves);

    /// <summary>The outline with each side changed.</summary>
    public Outline With(Func<OutlineSide, OutlineSide> change) => Defects.Count > 0 ? this : new([.. Sides.Select(change)], null, isOpen);

    private IEnumerable<string> FindDefects(Point[] samples)
    {
        if (!samples.All(point => Math.Abs(point.X) < 1e100 && Math.Abs(point.Y) < 1e100))
            return ["the outline has a coordinate that is not a number, or is beyond 1e100"];
        if (samples.Length == 0)
            return ["the outline has no sides"];
        if (isOpen)
            return [];
        var axis = samples.MaxBy(point => (point - samples[0]).Length) - samples[0];
        if (samples.All(point => Math.Abs(axis.Cross(point - samples[0])) <= Resolution * axis.Dot(axis)))
            return [$"the outline encloses no area: it lies on the line from {samples[0]} to {samples[0] + axis}"];
        return Sides
            .Where(side => side.Arc is null && side.ChordLength <= Resolution * Diameter)
            .Select(side => $"the point {side.From} is repeated; give each corner once, as the outline closes by itself");
    }
}
