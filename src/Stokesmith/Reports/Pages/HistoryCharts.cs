using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Unsteady;
using Stokesmith.Files.Results;
using Stokesmith.Files.Unsteady;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Reports.Charts;

namespace Stokesmith.Reports.Pages;

/// <summary>The charts of a flow in time. Their size does not grow with the number of steps.</summary>
internal static class HistoryCharts
{
    // A chart is about this many units wide, and a history gets two points for each.
    private const int Columns = 400;

    /// <summary>One for each quantity, and one with all errors, since a band that meets a tolerance is mostly too thin to see.</summary>
    public static List<Chart> Of(RunResult result)
    {
        if (result.History is not { Times.Length: > 1 } history)
            return [];
        string axis = history.Period is null ? "time" : "time within the period";
        List<Chart> charts = [];
        List<ChartCurve> errors = [];
        foreach (var (colour, quantity) in history.Quantities.Where(quantity => quantity.Values.Any(double.IsFinite)).Index())
        {
            string label = quantity.Unit is { } unit ? $"{quantity.Name} ({unit})" : quantity.Name;
            var points = Thinned(history.Times, quantity);
            var range = RangeOf(history.Times, quantity);
            List<string> notes = [quantity.Errors is null ? "Its error is unknown." : "The band is the estimated error."];
            if (range.CutsLow || range.CutsHigh)
                notes.Add("A narrow peak runs off the chart.");
            List<ChartCurve> curves = [new(null, colour, points, CurveStyle.Band), .. Answer(result, quantity.Name)];
            if (history.HoldsUntil is { } limit)
                curves.Add(new("holds up to here", 6, [new(limit, range.Low), new(limit, range.High)], CurveStyle.Dashes));
            charts.Add(new Chart(quantity.Name, axis, label, curves) { Range = range, Notes = notes });
            if (points.Exists(point => point.Error > 0))
                errors.Add(new(label, colour, points.ConvertAll(point => new ChartPoint(point.X, point.Error)), CurveStyle.Line));
        }

        if (errors.Count > 0)
            charts.Add(new Chart("Estimated errors of the histories", axis, "absolute error", errors) { LogY = true });
        return charts;
    }

    // A maximum, a minimum or a mean is drawn across its window.
    private static IEnumerable<ChartCurve> Answer(RunResult result, string name)
    {
        var asked = result.Problem.Quantities.First(quantity => quantity.Name == name);
        bool hasWindow = result.Problem.Time!.End is not null || result.History!.Period is not null;
        if (!hasWindow || asked.Statistic is not { Kind: OverTime.Max or OverTime.Min or OverTime.Mean } statistic)
            yield break;
        var found = result.Final.Quantities.First(quantity => quantity.Name == name);
        var (from, to) = statistic.During ?? (result.History!.Times[0], result.History.Times[^1]);
        yield return new(TimeText.Describe(asked, result.Problem), 7, [new(from, found.Value), new(to, found.Value)], CurveStyle.Dashes);
        if (found.Time is not { } time)
            yield break;
        string hint = $"{found.WithError()} at t = {ErrorText.Short(time, 4)}";
        yield return new(null, 7, [new(time, found.Value) { Hint = hint }], CurveStyle.Marks);
    }

    // Of the steps within one column, the lowest and the highest stay, each with the largest error of them all.
    private static List<ChartPoint> Thinned(double[] times, QuantityHistory quantity)
    {
        double[] values = quantity.Values;
        int Column(int step) => (int)(Columns * (times[step] - times[0]) / (times[^1] - times[0]));
        List<ChartPoint> points = [];
        for (int first = 0, step = 0; first < times.Length; first = step)
        {
            int lowest = first, highest = first;
            double error = 0;
            for (; step < times.Length && Column(step) == Column(first); step++)
            {
                lowest = values[step] < values[lowest] || double.IsNaN(values[lowest]) ? step : lowest;
                highest = values[step] > values[highest] || double.IsNaN(values[highest]) ? step : highest;
                error = quantity.Errors?[step] is { } own && double.IsFinite(own) ? Math.Max(error, own) : error;
            }

            foreach (int kept in lowest == highest ? [lowest] : (int[])[Math.Min(lowest, highest), Math.Max(lowest, highest)])
                points.Add(new ChartPoint(times[kept], values[kept], error));
        }

        return points;
    }

    // The range is taken from values at equal times, since the steps crowd after an impulsive start, where forces have no bound.
    private static ValueRange RangeOf(double[] times, QuantityHistory quantity)
    {
        List<double> even = [];
        for (int column = 0, step = 0; column < Columns; column++)
        {
            while (times[step] < times[0] + (column + 0.5) / Columns * (times[^1] - times[0]))
                step++;
            double error = quantity.Errors?[step] is { } own && double.IsFinite(own) ? own : 0;
            if (double.IsFinite(quantity.Values[step]))
                even.AddRange(quantity.Values[step] - error, quantity.Values[step] + error);
        }

        var values = quantity.Values.Where(double.IsFinite);
        return ValueRange.Of(even, values.Min(), values.Max(), reach: 2);
    }
}
