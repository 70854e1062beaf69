using Stokesmith.Adaptivity;
using Stokesmith.Estimators;
using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Reports.Charts;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Reports.Pages;

/// <summary>The charts of a run.</summary>
internal static class RunCharts
{
    /// <summary>The errors of the flow and of the quantities against the unknowns; none until two meshes have one.</summary>
    public static List<Chart> Convergence(RunResult result)
    {
        // The meshes on the way to the full problem solve other equations.
        List<LevelResult> levels = [.. result.Levels.Where(level => level.Continuation == 1)];
        return levels.Count < 2 ? [] : [.. new[] { OfFlow(result.Problem, levels), OfQuantities(result.Problem, levels) }
            .Where(chart => chart.Curves.Any(curve => curve.Style != CurveStyle.Dashes && curve.Points.Count(chart.Shows) > 1))];
    }

    public static List<Chart> Along(LineSamples samples, FlowProblem problem)
    {
        var fluid = problem.Fluid;
        Chart Panel(string label, params ChartCurve[] curves) =>
            new($"{samples.Line.Name}: {label}", "distance along the line", label, curves);
        ChartCurve Curve(string? name, int colour, Func<LinePoint, double> value) =>
            new(name, colour, Points(samples, value), CurveStyle.Line);
        Chart Stress(string label, Func<LinePoint, double> value, params ChartCurve[] marks)
        {
            var range = RangeOf(samples.Points, value);
            string[] notes = range.CutsLow || range.CutsHigh ? ["A narrow peak runs off the chart."] : [];
            return Panel(label, [Curve(null, 0, value), .. marks]) with { Range = range, Notes = notes };
        }

        ChartCurve Zeros(string name, int colour, bool separation)
        {
            var zeros = samples.Zeros.Where(zero => zero.IsSeparation == separation);
            return new(name, colour, [.. zeros.Select(zero => new ChartPoint(zero.Distance, 0))], CurveStyle.Marks);
        }

        ChartCurve[] signChanges = [Zeros("separation", 1, true), Zeros("reattachment", 2, false)];
        List<Chart> charts = [];
        if (samples.Line is BoundaryLine)
            charts.Add(Stress("wall shear stress", point => point.WallShear!.Value, signChanges));
        if (samples.Line is StraightLine || samples.Points.Count(point => point.Flow.Velocity.Length > 1e-12) > samples.Points.Count / 2)
        {
            List<ChartCurve> components =
                [Curve("x component", 0, point => point.Flow.Velocity.X), Curve("y component", 1, point => point.Flow.Velocity.Y)];
            if (samples.Points.Any(point => point.Flow.Velocity.Z != 0))
                components.Add(Curve(problem.Frame.IsRound ? "swirl" : "z component", 2, point => point.Flow.Velocity.Z));
            charts.Add(Panel("velocity", [.. components]));
        }

        charts.Add(Stress("pressure", point => point.Flow.Pressure));
        if (!fluid.IsUniform)
            charts.Add(Panel("viscosity", Curve(null, 0, point => fluid.ViscosityAt(point.Flow))) with { LogY = true });
        return charts;
    }

    private static ChartCurve Curve(List<LevelResult> levels, string? name, int colour, Func<LevelResult, double?> value) =>
        new(name, colour, levels.ConvertAll(level => new ChartPoint(level.Unknowns, value(level) ?? double.NaN)));

    private static Chart OfFlow(FlowProblem problem, List<LevelResult> levels)
    {
        List<ChartCurve> curves =
        [
            Curve(levels, "proven, velocity", 2, level => level.Bound?.Velocity),
            Curve(levels, "proven, pressure", 5, level => level.Bound?.Pressure),
        ];
        bool Shown(LevelResult level) => level.Bound is null || problem.Adapt?.AbsoluteTolerance is not null;
        foreach (string name in levels.Select(level => level.Estimate).OfType<Estimate>().Select(Answers.Describe).Distinct())
        {
            curves.Add(Curve(levels, name, curves.Count == 2 ? 0 : 4, level =>
                level.Estimate is { } estimate && Shown(level) && Answers.Describe(estimate) == name ? estimate.Value : null));
        }

        curves.Add(Curve(levels, "true, velocity", 1, level => level.Error?.VelocityH1));
        curves.Add(Curve(levels, "true, pressure", 3, level => level.Error?.PressureL2));
        double? relative = problem.Adapt?.Tolerance;
        curves.Add(Curve(levels, "tolerance", 7, level => relative * level.VelocityNorm) with { Style = CurveStyle.Dashes });
        curves.Add(Curve(levels, "absolute tolerance", 6, _ => problem.Adapt?.AbsoluteTolerance) with { Style = CurveStyle.Dashes });
        string norms = levels.Exists(level => (level.Bound?.Pressure ?? level.Error?.PressureL2) is not null)
            ? "H¹ for velocity, L² for pressure"
            : "H¹";
        string[] notes = Singularities.Of(problem).Jumps.Count > 0 ? ["The given velocity jumps, so the true H¹ error is infinite."] : [];
        return new Chart("Error of the flow", "unknowns", $"error ({norms})", curves) { LogX = true, LogY = true, Notes = notes };
    }

    private static Chart OfQuantities(FlowProblem problem, List<LevelResult> levels)
    {
        var curves = new List<ChartCurve>();
        foreach (var quantity in problem.Quantities)
        {
            QuantityResult? On(LevelResult level) => level.Quantities.FirstOrDefault(other => other.Name == quantity.Name);
            string kind = levels.TrueForAll(level => On(level) is not { Error: not null, Proven: false }) ? "proven" : "estimated";
            int colour = curves.Count / 2;
            curves.Add(Curve(levels, $"{quantity.Name} ({(quantity.Unit is { } unit ? $"{unit.Text}, " : "")}{kind})", colour, level =>
                On(level)?.Error));
            double? Allowed(LevelResult level) => quantity.AllowedError(On(level)?.Value ?? double.NaN);
            curves.Add(Curve(levels, null, colour, Allowed) with { Style = CurveStyle.Dashes });
        }

        string[] notes = problem.Quantities.Any(quantity => quantity.Tolerance is not null) ? ["Dashed lines are the tolerances."] : [];
        return new Chart("Errors of the quantities", "unknowns", "absolute error", curves) { LogX = true, LogY = true, Notes = notes };
    }

    // The curve breaks where a straight line crosses a hole, and between the separate stretches of a boundary.
    private static List<ChartPoint> Points(LineSamples samples, Func<LinePoint, double> value)
    {
        double longest = samples.Line is StraightLine line
            ? 1.5 * (line.To - line.From).Length / (line.Points - 1)
            : double.PositiveInfinity;
        var points = new List<ChartPoint>();
        foreach (var point in samples.Points)
        {
            if (points.Count > 0 && point.Distance - points[^1].X is var step && (step == 0 || step > longest))
                points.Add(new ChartPoint(point.Distance, double.NaN));
            points.Add(new ChartPoint(point.Distance, value(point)));
        }

        return points;
    }

    // The range is taken from values at equal distances, since the points crowd where the stress is singular.
    private static ValueRange RangeOf(IReadOnlyList<LinePoint> points, Func<LinePoint, double> value)
    {
        const int Count = 500;
        var even = new List<double>();
        var least = double.PositiveInfinity;
        var most = double.NegativeInfinity;
        foreach (var point in points.Where(point => double.IsFinite(value(point))))
        {
            least = Math.Min(least, value(point));
            most = Math.Max(most, value(point));
            while (even.Count < Count
                && (even.Count + 0.5) / Count * (points[^1].Distance - points[0].Distance) <= point.Distance - points[0].Distance)
                even.Add(value(point));
        }

        return ValueRange.Of(even, least, most, reach: 2);
    }
}
