using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Data;

/// <summary>A velocity or a force as a function of the position.</summary>
internal sealed class VectorData(ScalarData x, ScalarData y)
{
    private readonly DataBatch components = new(x, y);
    private DataFeatures? features;

    public static VectorData Zero { get; } = new(ScalarData.Zero, ScalarData.Zero);

    public ScalarData X => x;

    public ScalarData Y => y;

    public bool IsZero { get; } = x.IsZero && y.IsZero;

    public int? PolynomialDegree => components.PolynomialDegree;

    public DataFeatures Features => features ??= new DataFeatures(x, y, Sources);

    private Func<Point, Point>? Both { get; init; }

    private Formula[]? Sources { get; init; }

    /// <summary>Makes the data from a function that finds both components at once.</summary>
    /// <param name="sources">The formulas from which it does so, if any. It is taken to have their jumps and peaks.</param>
    public static VectorData Of(Func<Point, Point> function, string key, Formula[]? sources = null) =>
        new(new ScalarData((a, b) => function(new Point(a, b)).X, key),
            new ScalarData((a, b) => function(new Point(a, b)).Y, key))
        { Both = function, Sources = sources };

    public Point At(Point p)
    {
        if (IsZero)
            return default;
        if (Both?.Invoke(p) is { } value)
            return new Point(x.Finite(value.X, p), y.Finite(value.Y, p));
        Span<double> values = stackalloc double[2];
        components.Evaluate(p, values);
        return new Point(values[0], values[1]);
    }

    /// <summary>A way to fill an array with the values at so many positions, on each of so many cells. Each thread needs its own.</summary>
    public Action<Point[], Point[]> Sampler(int points, int cells)
    {
        var sampler = Both is null ? components.Sampler(points, cells) : null;
        return (positions, values) =>
        {
            sampler?.Evaluate(positions);
            for (int q = 0; q < points; q++)
                values[q] = sampler is null ? At(positions[q]) : new Point(sampler[q][0], sampler[q][1]);
        };
    }
}
