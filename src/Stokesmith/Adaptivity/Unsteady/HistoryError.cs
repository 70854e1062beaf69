using Stokesmith.Adaptivity.Studies;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Unsteady;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Iterations.Time;
using static Stokesmith.Estimators.TrustMargins.Unsteady;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>
/// One quantity's statistic with the parts of its error. The error in space is the larger of two: the difference from the run of one more
/// degree, which holds all that has built up, and the <see cref="MomentErrors"/>, which hold what that difference may hide.
/// </summary>
internal sealed class HistoryError
{
    // The rounding of each step adds up to about this share of the history's size.
    private const double Noise = 1e-12;

    // A band is the largest difference over so many steps to each side.
    private const int BandSteps = 4;

    private readonly Quantity quantity;
    private readonly Course[] courses;
    private readonly List<MomentErrors> moments;
    private readonly OverTime kind;
    private readonly double gain, tail = 1;

    /// <param name="courses">Those of the three runs, or of the only one.</param>
    /// <param name="remainder">What a transient may still do to the statistic of a periodic state.</param>
    /// <param name="velocityShares">Where the velocity errs.</param>
    public HistoryError(
        Schedule schedule, Quantity quantity, Course[] courses, List<MomentErrors> moments, double remainder, double[] velocityShares)
    {
        this.quantity = quantity;
        this.courses = courses;
        this.moments = moments;
        kind = Schedule.KindOf(quantity);
        bool isOfVelocity = quantity is VelocityQuantity or FluxQuantity;
        gain = schedule.Timeline.IsRough ? RoughGain
            : schedule.Problem.QuadraticDrag is not null ? DragGain
            : isOfVelocity ? VelocityGain : StressGain;
        double factor = quantity.IsFrequency ? quantity.Scale / quantity.UnitSize : 1, size = Math.Abs(factor);
        Value = factor * Main.Take(kind);
        Crest[] crests = Array.ConvertAll(Course.Signs(kind), Main.Extreme);
        Time = crests is [var only] ? only.Time - (Main.IsPeriod ? Main.From : 0) : null;
        var own = Deciding(crests);
        Causes = Cause(own, crests.Length > 0 && !Main.IsPeriod ? crests.Max(crest => crest.Time) : Main.To);
        if (courses.Length == 1 || Causes is null || own.Exists(moment => Of(moment).Result.Error is null))
            return;

        tail = own[^1].Tail(Causes.Shares);
        double[] errors = [.. own.Select(moment => Of(moment).Result.Error!.Value)];
        double recent = Main.IsPeriod && crests.Length > 0 ? errors.Max() : errors.Average();
        double rounding = Math.Abs(schedule.Problem.FactorOf(Of(own[^1]).Quantity)) * Causes.Rounding + Noise * Largest();
        double built = Safety * tail * Main.DifferenceFrom(courses[2], kind);
        if (kind == OverTime.Frequency)
        {
            double amplitude = Main.Range / 2, wrong = Math.Max(recent, Safety * Main.DifferenceFrom(courses[2], OverTime.Amplitude));
            Value = amplitude > wrong + rounding ? Value : double.NaN;
            recent = Main.IsPeriod && schedule.Forcing!.Period is not null
                ? 0
                : FrequencyPerAmplitude * Main.Take(kind) * wrong / amplitude;
            rounding = Noise * Main.Take(kind);
        }

        bool isAtStart = !Main.IsPeriod && Array.Exists(crests, crest => Main.IsAtStart(crest.Time));
        Rounding = size * rounding;
        InSpace = size * (Math.Max(built, recent) + remainder) + Rounding;
        double lagging = isOfVelocity || isAtStart ? 0 : Lag * courses[0].DriftFrom(Main, kind);
        InTime = size * (courses[0].DifferenceFrom(Main, kind) + lagging) / (isAtStart ? StartGain : gain);
        if (quantity is FieldQuantity or DerivedQuantity or SeparationQuantity)
            InTime += Main.ErrorOfKinks(kind);

        // What has built up may have been made anywhere, and long ago.
        double unexplained = built > recent ? 1 - recent / built : 0;
        Causes = (Causes with { Error = 1 }).Plus(CostTuning.Passes.VelocityWeight * unexplained, velocityShares);
    }

    public Quantity Quantity => quantity;

    public Course Main => courses[courses.Length > 1 ? 1 : 0];

    public double Value { get; }

    /// <summary>Of a maximum or a minimum.</summary>
    public double? Time { get; }

    /// <summary>With the remainder of a transient and the rounding; null if it is not known.</summary>
    public double? InSpace { get; }

    public double InTime { get; }

    public double Rounding { get; }

    /// <summary>Only its shares and its foci count.</summary>
    public QuantityError? Causes { get; }

    /// <summary>The history over the window of a period, or else over the whole run.</summary>
    /// <param name="first">The first step that counts.</param>
    /// <param name="isInPhase">False if each run has a phase of its own, which is then taken out.</param>
    public QuantityHistory History(int first, bool isInPhase)
    {
        double[] times = [.. Main.Values.Times.Skip(first)], values = [.. Main.Values.Values.Skip(first)];
        double[]? errors = null;
        if (InSpace is not null)
        {
            double[] inSpace = Gaps(courses[2], times, values, isInPhase), inTime = Gaps(courses[0], times, values, isInPhase);
            errors = new double[times.Length];
            for (int i = 0; i < errors.Length; i++)
            {
                var near = Math.Max(0, i - BandSteps)..Math.Min(errors.Length, i + BandSteps + 1);
                double recent = Of(Nearest(times[i])).Result.Error ?? 0;
                errors[i] = Math.Max(Safety * tail * inSpace[near].Max(), recent)
                    + inTime[near].Max() / (Main.IsAtStart(times[i]) ? StartGain : gain);
            }
        }

        return new QuantityHistory(quantity.Name, values, errors) { Unit = quantity.IsFrequency ? null : quantity.Unit?.Text };
    }

    private LevelQuantities.Valued Of(MomentErrors moment) => moment.Quantities[quantity.Name];

    private MomentErrors Nearest(double time) => moments.MinBy(moment => Math.Abs(moment.Time - time))!;

    private double Largest() => Math.Max(Math.Abs(Main.Extreme(1).Value), Math.Abs(Main.Extreme(-1).Value));

    // The moments whose errors are those of the statistic.
    private List<MomentErrors> Deciding(Crest[] crests)
    {
        if (kind == OverTime.End)
            return [Nearest(Main.To)];
        if (crests.Length > 0 && !Main.IsPeriod)
            return [.. crests.Select(crest => Nearest(crest.Time))];
        var within = moments.FindAll(moment => moment.Time > Main.From && Schedule.HasCome(moment.Time, Main.To));
        return within.Count > 0 ? within : [Nearest(Main.To)];
    }

    private QuantityError? Cause(List<MomentErrors> own, double last)
    {
        QuantityError? sum = null;
        foreach (var moment in moments.Where(moment => moment.Time <= last || own.Contains(moment)))
        {
            if (Of(moment) is not { Error: { } error, Result: var result })
                continue;
            double weight = (own.Contains(moment) ? 1 : CostTuning.Passes.EarlierWeight) * (result.Error ?? 0);
            sum = sum is null ? error with { Error = weight }
                : sum.Plus(weight, error.Shares) with { Foci = error.Foci, Rounding = Math.Max(sum.Rounding, error.Rounding) };
        }

        return sum;
    }

    private double[] Gaps(Course other, double[] times, double[] values, bool isInPhase)
    {
        double[] At(double shift) => [.. times.Select((time, i) => Math.Abs(values[i] - other.Values.At(isInPhase ? time
            : other.From + other.Length * ((time - Main.From) / Main.Length + shift
                + 1 - Math.Floor((time - Main.From) / Main.Length + shift + 1)))))];
        return At(isInPhase ? 0 : Signal.Summit(shift => -At(shift).Sum(gap => gap * gap), -0.12, 0.12));
    }
}
