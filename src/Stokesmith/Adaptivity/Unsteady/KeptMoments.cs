using Stokesmith.Estimators.Unsteady;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>The reported run at the end of one step.</summary>
/// <param name="Rate">∂u/∂t; null for a steady flow.</param>
internal sealed record Moment(double Time, double[] State, double[]? Rate);

/// <summary>
/// The few moments of a pass at which the error that is just being made is looked into: some spread over the run or the last period, and
/// those of the quantities' extrema.
/// </summary>
internal sealed class KeptMoments
{
    // A period has about this many, which falls on no round share of it.
    private const double PerPeriod = 3.7;

    // Before so many steps after a break, a layer may be thinner than any mesh could follow.
    private const int StepsAfterBreak = 8;

    private readonly Schedule schedule;
    private readonly double[] planned = [];
    private readonly List<Moment> spread = [];

    // Each extremum that is sought has its quantity and sign, and the best value so far with its moment.
    private readonly (int Quantity, int Sign)[] sought = [];
    private readonly double[] records = [];
    private readonly Moment?[] atRecords = [];

    public KeptMoments(Schedule schedule)
    {
        this.schedule = schedule;
        if (schedule.End is not { } end)
            return;
        List<double> times =
            [end / 4, end / 2, 3 * end / 4, .. schedule.Problem.Time!.Initial is InitialKind.Given ? [end / 20] : (double[])[]];
        foreach (var quantity in schedule.Followed)
        {
            var (from, to) = schedule.WindowOf(quantity);
            times.AddRange(
                Schedule.KindOf(quantity) == OverTime.End ? [to] : quantity.Statistic?.During is null ? [] : [0.5 * (from + to), to]);
        }

        planned = [.. times.Distinct().Order()];
        sought = [.. schedule.Followed.SelectMany((quantity, i) => Course.Signs(Schedule.KindOf(quantity)).Select(sign => (i, sign)))];
        records = Array.ConvertAll(sought, _ => double.NegativeInfinity);
        atRecords = new Moment?[sought.Length];
    }

    /// <summary>In the order of time, with the run's present one last.</summary>
    public List<Moment> All(Trajectory main) => [.. spread.Concat(atRecords.OfType<Moment>()).Where(moment => moment.Time < main.Time)
        .DistinctBy(moment => moment.Time).OrderBy(moment => moment.Time), Of(main)];

    /// <summary>Looks at the run after one of its steps.</summary>
    /// <param name="period">Of a periodic state, as far as it is known.</param>
    public void Watch(Trajectory main, double period)
    {
        if (!main.Stepper.IsSmooth)
            return;
        Moment? now = null;
        double last = spread.Count > 0 ? spread[^1].Time : double.NegativeInfinity;
        if (schedule.End is null ? main.Time >= last + period / PerPeriod
            : Array.Exists(planned, time => Schedule.HasCome(time, main.Time) && !Schedule.HasCome(time, last)))
            spread.Add(now = Of(main));
        if (schedule.End is null && spread.Count > PerPeriod)
            spread.RemoveAt(0);
        for (int i = 0; i < sought.Length; i++)
        {
            var (from, to) = schedule.WindowOf(schedule.Followed[sought[i].Quantity]);
            var history = main.Values(sought[i].Quantity);
            double height = sought[i].Sign * history.Values[^1];
            bool isSettled = history.Times.Count - history.IndexAfter(history.BreakBefore(main.Time)) >= StepsAfterBreak;
            if (!isSettled || main.Time < from || main.Time > to || !(height > records[i]))
                continue;
            records[i] = height;
            atRecords[i] = now ??= Of(main);
        }
    }

    public void Exchange(Archive archive, int size)
    {
        Moment Kept(Moment? moment)
        {
            moment = new(archive.Kept(moment?.Time ?? 0), moment?.State ?? new double[size], moment?.Rate ?? new double[size]);
            archive.Keep(moment.State);
            archive.Keep(moment.Rate);
            return moment;
        }

        archive.Keep(spread, Kept);
        archive.Keep(records);
        for (int i = 0; i < records.Length; i++)
            atRecords[i] = double.IsNegativeInfinity(records[i]) ? null : Kept(atRecords[i]);
    }

    private static Moment Of(Trajectory main) => new(main.Time, [.. main.State], [.. main.Rate]);
}
