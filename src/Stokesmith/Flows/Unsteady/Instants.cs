using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Unsteady;

/// <summary>A flow in time as a steady problem, which is how all code for steady flows can serve it.</summary>
internal static class Instants
{
    // A given velocity or rate jumps in time if it changes by this share of its size at once.
    private const double LeastJump = 1e-3;

    // Data have a pole if they grow by this factor each time that the distance in time falls to a hundredth, as no pulse does for long.
    private const double PoleGrowth = 5;

    private const int SampledCells = 64, SampledSides = 64;

    /// <summary>
    /// The steady problem with the data of one time. Its quantities are those that have a history, and ask for no tolerance.
    /// </summary>
    public static FlowProblem At(this FlowProblem problem, double time) => problem.Time is null ? problem : problem with
    {
        Time = null,
        Force = problem.Force.When(time),
        Boundaries = [.. problem.Boundaries.Select(condition => condition.When(time))],
        Rates = [.. problem.Rates.Select(rate => rate with { Rate = rate.At(time), Waveform = null })],
        Exact = problem.Exact is var (velocity, pressure) ? new ExactSolution(velocity.When(time), pressure?.When(time)) : null,
        Quantities = [.. problem.Quantities.Where(problem.HasHistory).Select(Momentary)],
    };

    /// <summary>False for a formula of maxima, means and the like.</summary>
    public static bool HasHistory(this FlowDescription problem, Quantity quantity) =>
        quantity is not DerivedQuantity { Statistic: null } formula
        || !problem.Quantities.Any(input => input.Statistic is not null && formula.Inputs.Contains(input.Name));

    /// <summary>Times at which the data show all that they ever do; for a periodic state, until they repeat themselves.</summary>
    /// <exception cref="InputException">A periodic state is asked for, and the data do not become periodic.</exception>
    public static double[] Of(FlowProblem problem, DataTimeline timeline)
    {
        if (problem.Time!.End is { } end)
            return timeline.Varies ? timeline.Instants(end) : [end];
        var (period, onset) = Forcing.Of(timeline, problem.Time.Period);
        double[] early = onset > 0 ? timeline.Instants(onset) : [];
        return period is null ? [.. early, onset] : [.. early, .. timeline.Instants(period.Value).Select(time => onset + time)];
    }

    /// <summary>The steady problem of the instant at which the data together are largest, each measured against its own peak.</summary>
    public static FlowProblem AtPeak(this FlowProblem problem)
    {
        if (problem.Time is null)
            return problem;
        double[] times = Of(problem, new DataTimeline(problem)), strengths = Strengths(problem, times);
        return problem.At(times[Array.IndexOf(strengths, strengths.Max())]);
    }

    /// <summary>At each time, the sum over the data that vary of their sizes as shares of their own peaks.</summary>
    public static double[] Strengths(FlowProblem problem, double[] times)
    {
        var sums = new double[times.Length];
        foreach (var size in Sizes(problem))
        {
            double[] sizes = Array.ConvertAll(times, time => size(time));
            if (sizes.Max() is > 0 and < double.PositiveInfinity and var peak)
                Vectors.AddScaled(sums, 1 / peak, sizes);
        }

        return sums;
    }

    /// <summary>A time at which some of the data grow without bound, and which the steps would pass over; null if there is none.</summary>
    /// <param name="times">Those of <see cref="Of"/>, which crowd around such a time.</param>
    public static double? Pole(FlowProblem problem, double[] times)
    {
        foreach (var size in Sizes(problem))
        {
            double top = times.MaxBy(size);
            double[] around = Array.ConvertAll((double[])[0, 1e-7, 1e-5, 1e-3],
                share => Math.Max(size(top - share * times[^1]), size(top + share * times[^1])));
            if (around[^1] > 0 && around.Zip(around.Skip(1)).All(pair => pair.First > PoleGrowth * pair.Second))
                return top;
        }

        return null;
    }

    /// <summary>Whether a given velocity or rate jumps just after a time. At 0 that means that it differs from the initial flow.</summary>
    public static bool IsImpulsive(FlowProblem problem, double time, double soonAfter)
    {
        var initial = problem.Time!.InitialVelocity;
        bool isFromInitial = time == 0 && problem.Time.Initial != InitialKind.Steady;
        double after = time + 1e-9 * (soonAfter - time) + 1e-11 * time, jump = 0, size = 0;
        foreach (var side in BoundarySide.All(problem, problem.Mesh).Where(side => side.Condition.FixesVelocity))
        {
            foreach (var point in side.InnerLattice(3))
            {
                Point Given(double at) => (side.Condition.Waveform?.Evaluate(0, t: at) ?? 1) * side.Condition.Velocity.At(point, at);
                var before = isFromInitial ? initial.At(point) : Given(time);
                jump = Math.Max(jump, (Given(after) - before).Length);
                size = Math.Max(size, Math.Max(Given(soonAfter).Length, before.Length));
            }
        }

        bool Jumps(GivenRate rate) => !(isFromInitial && !initial.IsZero)
            && Math.Abs(rate.At(after) - (isFromInitial ? 0 : rate.At(time))) > LeastJump * Math.Abs(rate.Rate);
        return jump > LeastJump * size || problem.Rates.Any(Jumps);
    }

    // A frequency's scale and unit are not those of its history.
    private static Quantity Momentary(Quantity quantity) =>
        (quantity.IsFrequency ? quantity with { Scale = 1, Unit = null } : quantity) with { Statistic = null, Tolerance = null };

    private static IEnumerable<Func<double, double>> Sizes(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        static IEnumerable<T> Some<T>(List<T> all, int most) => all.Where((_, i) => i % (1 + all.Count / most) == 0);
        if (problem.Force.VariesInTime)
        {
            Point[] inside = [.. Some([.. Enumerable.Range(0, mesh.CellCount)], SampledCells)
                .Select(cell => mesh.Position(cell, mesh.Reference.Centroid))];
            yield return time => inside.Sum(point => problem.Force.Entries.Sum(entry => Math.Abs(entry.Unchecked(point, time))));
        }

        foreach (var sides in BoundarySide.All(problem, mesh).GroupBy(side => side.Condition).Where(sides => sides.Key.VariesInTime))
        {
            var condition = sides.Key;
            ScalarData[] fields = [.. condition.Velocity.Entries, .. condition.Traction.Entries, condition.Pressure];
            Point[] points = [.. Some([.. sides], SampledSides).Select(side => side.PositionAt(0.3, mesh.Dimension > 2 ? 0.3 : 0))];
            yield return time => condition.Waveform is { } waveform ? Math.Abs(waveform.Evaluate(0, t: time))
                : points.Sum(point => fields.Sum(field => Math.Abs(field.Unchecked(point, time))));
        }
    }
}
