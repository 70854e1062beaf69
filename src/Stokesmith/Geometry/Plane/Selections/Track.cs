using Stokesmith.Formulas;
using Stokesmith.Formulas.Intervals;

namespace Stokesmith.Geometry.Plane.Selections;

/// <summary>
/// A side of an outline or an edge of a mesh file, as two formulas of a parameter that rises from From to To. A straight one has
/// the coordinate that changes most as its parameter, so that an end like x ≤ 0.75 is found without rounding.
/// </summary>
internal sealed class Track
{
    private readonly int axis;
    private (Formula X, Formula Y)? formulas;

    /// <param name="size">The domain's diameter.</param>
    public Track(OutlineSide side, double size)
    {
        Side = side;
        Size = size;
        axis = side.MainAxis;
        Arc = side.Arc?.Underlying;
        var (start, end) = Arc is null ? (side.From[axis], side.To[axis]) : (Arc.From, Arc.To);
        From = Math.Min(start, end);
        To = Math.Max(start, end);
        Bounds = Box.Around(side.From, side.To);
        if (Arc is null)
            return;
        Interval range = new(From, To), x = Formulas.X.Enclose(range, 0), y = Formulas.Y.Enclose(range, 0);
        static Point Finite(double x, double y) => new(Math.Clamp(x, -1e150, 1e150), Math.Clamp(y, -1e150, 1e150));
        Bounds = Bounds.With(new Box(Finite(x.Lo, y.Lo), Finite(x.Hi, y.Hi)));
    }

    public OutlineSide Side { get; }

    /// <summary>The curve that the track follows, or null if it is straight.</summary>
    public Arc? Arc { get; }

    public double Size { get; }

    public double From { get; }

    public double To { get; }

    /// <summary>A box that is proven to hold the track.</summary>
    public Box Bounds { get; }

    /// <summary>Whether it comes from a mesh file, whose coordinates may be rounded and whose edges may be chords of a curve.</summary>
    public bool IsFromFile { get; init; }

    /// <summary>The angles by which the boundary turns at the side's two ends.</summary>
    public (double AtStart, double AtEnd) Turns { get; init; }

    public (Formula X, Formula Y) Formulas => formulas ??= Arc is null ? Line() : Arc.Curve.Formulas
        ?? throw new InputException($"the curve '{Side.Name}' can only be sampled, so 'where' cannot be decided on it", "domain");

    public Point At(double t) => Arc?.Curve.At(t) ?? new Point(Formulas.X.Evaluate(t), Formulas.Y.Evaluate(t));

    /// <summary>The point there, with a coordinate that misses a round number only by rounding set to that number.</summary>
    public Point RoundAt(double t)
    {
        var point = At(t);
        double Round(int along)
        {
            if (Arc is null && (along == axis || Side.From[along] == Side.To[along]))
                return point[along];
            double margin = 4 * Univariate.Epsilon * Math.Max(Math.Abs(point[along]), Side.ChordLength);
            double round = Scalars.Roundest(point[along], 1000 * margin);
            return Math.Abs(round - point[along]) <= margin ? round : point[along];
        }

        return new Point(Round(0), Round(1));
    }

    /// <summary>The parameter of a point on a straight track.</summary>
    public double ParameterOf(Point point) => point[axis];

    /// <summary>How far the point at t may be from the one that was meant.</summary>
    public Point BlurAt(double t) => IsFromFile
        ? new Point(Blur.Stored(Side.From.X, Side.To.X, Size), Blur.Stored(Side.From.Y, Side.To.Y, Size))
        : Blur.Computed(At(t), Size);

    /// <summary>Restricts a function of x and y to the track, which gives a function of the parameter.</summary>
    public Formula Along(Formula function)
    {
        var steps = new Tape([function]).Steps;
        var values = new Formula[steps.Length];
        Formula? Value(int step) => step < 0 ? null : values[step];
        for (int i = 0; i < steps.Length; i++)
        {
            values[i] = steps[i].Operation switch
            {
                Operation.Constant => steps[i].Value,
                Operation.X => Formulas.X,
                Operation.Y => Formulas.Y,
                var operation => Formula.Apply(operation, values[steps[i].A], Value(steps[i].B), Value(steps[i].C)),
            };
        }

        return values[^1];
    }

    private (Formula X, Formula Y) Line()
    {
        Formula main = Formula.Variable(0);
        var along = Side.To - Side.From;
        var other = Side.From[1 - axis] + (main - Side.From[axis]) * (along[1 - axis] / along[axis]);
        return axis == 0 ? (main, other) : (other, main);
    }
}
