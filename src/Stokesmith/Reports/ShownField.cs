using Stokesmith.Adaptivity;
using Stokesmith.Flows.Fields;
using Stokesmith.Geometry;
using Stokesmith.Reports.Charts;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Pictures;

namespace Stokesmith.Reports;

internal enum Scale { FromZero, Linear, AboutZero, Logarithmic }

/// <summary>A scalar that pictures of a flow show in colour.</summary>
/// <param name="Key">The viewer's name for its formula.</param>
/// <param name="Value">From the cell and the flow at a point of it.</param>
internal sealed record ShownField(string Key, string Label, Scale Scale, ColourMap Colours, Func<int, FlowSample, double> Value)
{
    public const int Samples = 2048;

    /// <summary>Of the values, or of their decimal logarithms on a logarithmic scale.</summary>
    public ValueRange Range { get; private init; } = new(0, 1, 0, 1);

    /// <summary>The fields of a run that has a flow; speed and pressure come first.</summary>
    /// <param name="inView">Places that the scales heed as much as the whole fluid, such as those of a solid's first cut.</param>
    public static List<ShownField> Of(RunResult result, params IEnumerable<(int Cell, Point Reference)> inView)
    {
        var fluid = result.Problem.Fluid;
        var (field, indicator, _) = result.Flow!;
        List<ShownField> fields =
        [
            new("speed", "speed", Scale.FromZero, ColourMap.Cool, (_, flow) => flow.Velocity.Length),
            new("pressure", "pressure", Scale.Linear, ColourMap.Warm, (_, flow) => flow.Pressure),
            field.Mesh.Dimension == 2
                ? new("vorticity", "vorticity", Scale.AboutZero, ColourMap.Signed, (_, flow) => flow.Vorticity)
                : new("vorticity", "vorticity", Scale.FromZero, ColourMap.Warm, (_, flow) => flow.Curl.Length),
        ];
        foreach (int axis in field.Mesh.Dimension == 2 ? [] : (int[])[0, 1, 2])
            fields.Add(new($"{"uvw"[axis]}", $"velocity {"xyz"[axis]}", Scale.AboutZero, ColourMap.Signed, (_, at) => at.Velocity[axis]));
        if (result.Problem.Frame.HasSwirl)
            fields.Add(new("swirl", "swirl", Scale.AboutZero, ColourMap.Signed, (_, flow) => flow.Velocity.Z));
        if (fluid.Law is not null)
            fields.Add(new("viscosity", "viscosity", Scale.Logarithmic, ColourMap.Warm, (_, flow) => fluid.ViscosityAt(flow.Gradient)));
        if (Array.Exists(indicator, value => value > 0))
            fields.Add(new("indicator", "error indicator", Scale.Logarithmic, ColourMap.Warm, (cell, _) => indicator[cell]));
        return WithRanges(fields, field, inView);
    }

    /// <summary>The vorticity shows a plane mode's waves best, and its speed where a solid's lives.</summary>
    public static ShownField OfMode(FlowField mode, int number)
    {
        ShownField shown = mode.Mesh.Dimension == 2
            ? new("vorticity", $"vorticity of mode {number}", Scale.AboutZero, ColourMap.Signed, (_, flow) => flow.Vorticity)
            : new("speed", $"speed of mode {number}", Scale.FromZero, ColourMap.Cool, (_, flow) => flow.Velocity.Length);
        return WithRanges([shown], mode, [])[0];
    }

    /// <summary>This field with one scale for several frames, which have these ranges by themselves.</summary>
    /// <remarks>A frame that spans far more than nine in ten of them, as the first after an impulsive start does, runs off it.</remarks>
    public ShownField Over(List<ValueRange> frames)
    {
        const double Outlying = 3;
        var own = frames.ConvertAll(range =>
            range with { Low = Math.Max(range.Low, range.Least), High = Math.Min(range.High, range.Most) });
        own.Sort((first, second) => (first.High - first.Low).CompareTo(second.High - second.Low));
        var typical = own[Math.Max(1, 9 * (own.Count - 1) / 10)];
        if (typical.High > typical.Low)
            own.RemoveAll(range => range.High - range.Low > Outlying * (typical.High - typical.Low));
        return With(new ValueRange(
            own.Min(range => range.Low), own.Max(range => range.High), frames.Min(range => range.Least), frames.Max(range => range.Most)));
    }

    private static List<ShownField> WithRanges(List<ShownField> fields, FlowField field, IEnumerable<(int Cell, Point Reference)> inView)
    {
        var mesh = field.Mesh;
        var samples = fields.ConvertAll(_ => new List<double>());
        var least = new double[fields.Count];
        var most = new double[fields.Count];
        Array.Fill(least, double.PositiveInfinity);
        Array.Fill(most, double.NegativeInfinity);
        var probe = field.Probe(Lattice.Of(mesh.Reference, mesh.CellCount > Samples ? 1 : 4).Rule);
        double area = 0, owed = 0;
        for (int cell = 0; cell < mesh.CellCount; cell++)
            area += mesh.Measure(cell);
        void Take(int cell, FlowSample flow, bool counts)
        {
            for (int i = 0; i < fields.Count; i++)
            {
                double value = fields[i].Scale == Scale.Logarithmic ? Math.Log10(fields[i].Value(cell, flow)) : fields[i].Value(cell, flow);
                if (!double.IsFinite(value))
                    continue;
                least[i] = Math.Min(least[i], value);
                most[i] = Math.Max(most[i], value);
                if (counts)
                    samples[i].Add(value);
            }
        }

        for (int cell = 0, taken = 0; cell < mesh.CellCount; cell++)
        {
            probe.MoveTo(cell);
            for (int q = 0; q < probe.Count; q++)
                Take(cell, probe[q], counts: false);
            for (owed += Samples * mesh.Measure(cell) / area; owed > 0.5; owed--)
                Take(cell, field.Sample(cell, Scattered(++taken, mesh.Reference)), counts: true);
        }

        foreach (var (cell, reference) in inView)
            Take(cell, field.Sample(cell, reference), counts: true);

        // Errors gather in small cells, which are just what the indicator is there to show. The peak at a body's stagnation point
        // takes a smaller share of a solid than of a plane.
        double reach = mesh.Dimension == 2 ? 1 : 3;
        return [.. fields.Select((shown, i) =>
            shown.With(ValueRange.Of(samples[i], least[i], most[i], shown.Key == "indicator" ? 1e3 : reach)))];
    }

    // A sequence that covers the reference cell evenly: multiples of the inverse powers of the plastic number.
    private static Point Scattered(int index, ReferenceCell cell)
    {
        if (cell.Dimension == 3)
        {
            // Sorting three such fractions folds the cube onto a tetrahedron. Here the number is the root of x⁴ = x + 1.
            Span<double> sums = [index * 0.8191725134 % 1, index * 0.6710436067 % 1, index * 0.5497004779 % 1];
            sums.Sort();
            return new Point(sums[0], sums[1] - sums[0], sums[2] - sums[1]);
        }

        double x = index * 0.7548776662 % 1, y = index * 0.5698402910 % 1;
        return cell.IsSimplex && x + y > 1 ? new Point(1 - x, 1 - y) : new Point(x, y);
    }

    private ShownField With(ValueRange range)
    {
        double size = Math.Max(-range.Low, range.High);
        var (low, high) = Scale switch
        {
            Scale.FromZero => (0, range.High),
            Scale.AboutZero => (-size, size),
            Scale.Logarithmic => (Math.Max(range.Low, range.High - 6), range.High),
            _ => (range.Low, range.High),
        };
        var axis = Axis.Around(low, high, logarithmic: false, margin: 0);
        return this with { Range = range with { Low = Scale == Scale.FromZero ? 0 : axis.Low, High = axis.High } };
    }
}
