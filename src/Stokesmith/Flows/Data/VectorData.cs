using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Data;

/// <summary>A velocity or a force as a function of the position, and perhaps of the time as <see cref="ScalarData"/> is.</summary>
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

    /// <summary>Data that vary in time are not zero at any instant, so that they keep their claim to the nodes that they share.</summary>
    public bool IsZero { get; private init; } = x.IsZero && y.IsZero && z?.IsZero != false;

    public bool VariesInTime => x.VariesInTime || y.VariesInTime || z?.VariesInTime == true;

    /// <summary>Its entries, or the formulas from which it finds them; null if it is a function without any.</summary>
    public Formula[]? Formulas => Sources ?? (Array.TrueForAll(Entries, entry => entry.Formula is not null)
        ? Array.ConvertAll(Entries, entry => entry.Formula!)
        : null);

    public int? PolynomialDegree => components.PolynomialDegree;

    public DataFeatures Features => features ??= new DataFeatures(Entries, Sources);

    private Func<Point, double, Point>? Whole { get; init; }

    private Formula[]? Sources { get; init; }

    /// <summary>Makes the data from a function that finds all components at once.</summary>
    /// <param name="sources">The formulas from which it does so, if any. It is taken to have their jumps and peaks.</param>
    public static VectorData Of(Func<Point, Point> function, string key, Formula[]? sources = null, int components = 2) =>
        Of((point, _) => function(point), key, sources, components, variesInTime: false);

    /// <summary>The same for a function of the position and the time.</summary>
    public static VectorData Of(Func<Point, double, Point> function, string key, Formula[]? sources, int components, bool variesInTime)
    {
        ScalarData Entry(int axis) => new((Point point, double time) => function(point, time)[axis], key, variesInTime);
        return new(Entry(0), Entry(1), components > 2 ? Entry(2) : null) { Whole = function, Sources = sources };
    }

    /// <summary>The data with a function applied to each entry.</summary>
    public VectorData Map(Func<ScalarData, ScalarData> change) => new(change(x), change(y), z is null ? null : change(z));

    /// <summary>The function of the position that it is at one time, times a factor.</summary>
    public VectorData When(double time, double factor = 1)
    {
        if (IsZero || (!VariesInTime && factor == 1))
            return this;
        if (Whole is { } whole)
        {
            var sources = Sources?.Select(source => source.With(Variables.TimeSlot, time)).ToArray();
            return Of(point => factor * whole(point, time), x.Key!, sources, Entries.Length);
        }

        ScalarData Entry(ScalarData entry) => factor == 1 ? entry.When(time) : entry.When(time).Times(factor);
        return new(Entry(x), Entry(y), z is null ? null : Entry(z)) { IsZero = false };
    }

    public Point At(Point p, double time) => !VariesInTime ? At(p) : new(x.At(p, time), y.At(p, time), z?.At(p, time) ?? 0);

    public Point At(Point p)
    {
        if (IsZero)
            return default;
        if (Whole?.Invoke(p, 0) is { } value)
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
