using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Data;

/// <summary>A velocity or a force as a function of the position.</summary>
/// <param name="z">Null if only two entries were given.</param>
internal sealed class VectorData(ScalarData x, ScalarData y, ScalarData? z = null)
{
    private readonly DataBatch components = z is { IsZero: false } ? new(x, y, z) : new(x, y);
    private DataFeatures? features;

    public static VectorData Zero { get; } = new(ScalarData.Zero, ScalarData.Zero);

    public ScalarData X => x;

    public ScalarData Y => y;

    public ScalarData Z => z ?? ScalarData.Zero;

    /// <summary>The two or three entries that were given.</summary>
    public ScalarData[] Entries => z is null ? [x, y] : [x, y, z];

    public bool IsZero { get; } = x.IsZero && y.IsZero && z?.IsZero != false;

    public int? PolynomialDegree => components.PolynomialDegree;

    public DataFeatures Features => features ??= new DataFeatures(Entries, Sources);

    private Func<Point, Point>? Whole { get; init; }

    private Formula[]? Sources { get; init; }

    /// <summary>Makes the data from a function that finds all components at once.</summary>
    /// <param name="sources">The formulas from which it does so, if any. It is taken to have their jumps and peaks.</param>
    public static VectorData Of(Func<Point, Point> function, string key, Formula[]? sources = null, int components = 2)
    {
        ScalarData Entry(int axis) => new(point => function(point)[axis], key);
        return new(Entry(0), Entry(1), components > 2 ? Entry(2) : null) { Whole = function, Sources = sources };
    }

    /// <summary>The data with a function applied to each entry.</summary>
    public VectorData Map(Func<ScalarData, ScalarData> change) => new(change(x), change(y), z is null ? null : change(z));

    public Point At(Point p)
    {
        if (IsZero)
            return default;
        if (Whole?.Invoke(p) is { } value)
            return new Point(x.Finite(value.X, p), y.Finite(value.Y, p), z?.Finite(value.Z, p) ?? 0);
        Span<double> values = stackalloc double[3];
        components.Evaluate(p, values);
        return Read(values[..components.Count]);
    }

    /// <summary>A way to fill an array with the values at so many positions, on each of so many cells. Each thread needs its own.</summary>
    public Action<Point[], Point[]> Sampler(int points, int cells)
    {
        var sampler = Whole is null ? components.Sampler(points, cells) : null;
        return (positions, values) =>
        {
            sampler?.Evaluate(positions);
            for (int q = 0; q < points; q++)
                values[q] = sampler is null ? At(positions[q]) : Read(sampler[q]);
        };
    }

    private static Point Read(ReadOnlySpan<double> values) => new(values[0], values[1], values.Length > 2 ? values[2] : 0);
}
