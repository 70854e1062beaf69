using Stokesmith.Geometry;
using static Stokesmith.Arguments;

namespace Stokesmith;

/// <summary>
/// A shape in the plane, of which domains are made. It is immutable, so each method returns a changed copy. Faults of a shape show when
/// the simulation that uses it is validated or run.
/// </summary>
/// <example>
/// <code>
/// var pillars = Shape.Circle((0.5, 0.5), 0.3).Repeated((8, 5), (1, 1));
/// var chip = Simulation.InRectangle(-2, 0, 10, 5).WithHole("pillars", pillars);
/// </code>
/// </example>
public sealed class Shape
{
    private readonly State state;

    private Shape(State state) => this.state = state;

    /// <summary>A rectangle between two opposite corners.</summary>
    /// <param name="x0">The left side's x.</param>
    /// <param name="y0">The bottom's y.</param>
    /// <param name="x1">The right side's x.</param>
    /// <param name="y1">The top's y.</param>
    public static Shape Rectangle(double x0, double y0, double x1, double y1) => Of(("rectangle", List(x0, y0, x1, y1)));

    /// <summary>A disc.</summary>
    /// <param name="center">Its centre.</param>
    /// <param name="radius">Its radius.</param>
    public static Shape Circle((double X, double Y) center, double radius) =>
        Of(("circle", Table(("center", Pair(center)), ("radius", radius))));

    /// <summary>A polygon.</summary>
    /// <param name="corners">Each corner in turn.</param>
    public static Shape Polygon(params IEnumerable<(double X, double Y)> corners) => Of(("polygon", Pairs(corners)));

    /// <summary>A polygon whose sides have names of their own.</summary>
    /// <param name="corners">Each corner in turn, with the name of the side from it to the next. Names may repeat.</param>
    public static Shape Polygon(params IEnumerable<(double X, double Y, string Side)> corners)
    {
        (double X, double Y, string Side)[] all = [.. Given(corners)];
        object[] names = [.. all.Select(corner => Given(corner.Side))];
        return Of(("polygon", Pairs(all.Select(corner => (corner.X, corner.Y)))), ("names", names));
    }

    /// <summary>A closed smooth curve, which keeps sharp corners such as a trailing edge.</summary>
    /// <param name="points">The points that it passes, in turn.</param>
    public static Shape Spline(params IEnumerable<(double X, double Y)> points) => Of(("spline", Pairs(points)));

    /// <summary>A closed smooth curve through the points of a file, which keeps sharp corners such as a trailing edge.</summary>
    /// <param name="path">An aerofoil in Selig's or Lednicer's form, or a table of x and y. Each run reads it anew.</param>
    public static Shape Spline(string path) => Of(("spline", Given(path)));

    /// <summary>An open chain of straight lines, for <see cref="Simulation.WithPlate"/>.</summary>
    /// <param name="points">Its ends and bends, in turn.</param>
    public static Shape Polyline(params IEnumerable<(double X, double Y)> points) => Of(("points", Pairs(points)));

    /// <summary>Rounds the corners of a polygon or a rectangle.</summary>
    /// <param name="radii">One for all corners, or one for each, with 0 for a sharp one. A rectangle's start at the lower left.</param>
    public Shape Rounded(params IEnumerable<double> radii) =>
        new(state with { Radii = [.. Given(radii).Select(radius => radius / state.Scale)] });

    /// <summary>Multiplies all coordinates.</summary>
    /// <param name="factor">A positive number.</param>
    public Shape Scaled(double factor) =>
        new(state with { Scale = factor * state.Scale, Shift = factor * state.Shift, Pitch = factor * state.Pitch });

    /// <summary>Turns the shape anticlockwise.</summary>
    /// <param name="radians">The angle.</param>
    /// <param name="about">The point that stays in place.</param>
    /// <exception cref="InvalidOperationException">The shape is repeated already.</exception>
    public Shape Rotated(double radians, (double X, double Y) about)
    {
        var (sin, cos) = double.SinCosPi(radians / Math.PI);
        double x = state.Shift.X - about.X, y = state.Shift.Y - about.Y;
        var shift = new Point(about.X + cos * x - sin * y, about.Y + sin * x + cos * y);
        return new(Single() with { Angle = state.Angle + radians, Shift = shift });
    }

    /// <summary>Moves the shape.</summary>
    /// <param name="dx">How far along x.</param>
    /// <param name="dy">How far along y.</param>
    public Shape Translated(double dx, double dy) => new(state with { Shift = state.Shift + new Point(dx, dy) });

    /// <summary>Makes an array of copies, which share one name.</summary>
    /// <param name="count">The numbers of copies along x and y, with the shape itself.</param>
    /// <param name="pitch">Their distances along x and y.</param>
    /// <exception cref="InvalidOperationException">The shape is repeated already.</exception>
    public Shape Repeated((int X, int Y) count, (double X, double Y) pitch) =>
        new(Single() with { Count = count, Pitch = new Point(pitch.X, pitch.Y) });

    /// <summary>The table of a case that describes it.</summary>
    internal (string, object)[] ToTable(string name)
    {
        List<(string, object)> table = [("name", name), .. state.Keys];
        if (state.Radii is { } radii)
            table.Add(("fillet", radii is [var only] ? only : radii.Cast<object>().ToArray()));
        if (state.Scale != 1)
            table.Add(("scale", state.Scale));
        if (state.Angle != 0)
            table.Add(("rotate", state.Angle));
        if (state.Shift != default)
            table.Add(("translate", List(state.Shift.X, state.Shift.Y)));
        if (state.Count is var (columns, rows))
            table.Add(("repeat", Table(("count", List((double)columns, (double)rows)), ("pitch", List(state.Pitch.X, state.Pitch.Y)))));
        return [.. table];
    }

    private static Shape Of(params (string, object)[] keys) => new(new State(keys));

    private static object[] Pairs(IEnumerable<(double X, double Y)> points) => [.. Given(points).Select(point => Pair(point))];

    private State Single() =>
        state.Count is null ? state : throw new InvalidOperationException("Rotate a shape before it is repeated, and repeat it only once.");

    // The motions so far amount to one scaling and one rotation about the origin, and then a shift.
    private sealed record State((string, object)[] Keys, double Scale = 1, double Angle = 0, Point Shift = default)
    {
        public double[]? Radii { get; init; }

        public (int X, int Y)? Count { get; init; }

        public Point Pitch { get; init; }
    }
}
