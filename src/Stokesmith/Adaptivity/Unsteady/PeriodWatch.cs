using Stokesmith.Estimators;
using Stokesmith.Estimators.Unsteady;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Iterations.Time;
using Stokesmith.Runtime;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>How a pass has ended, or would end now.</summary>
internal enum Ending { None, AtEnd, Periodic, Steady, Irregular }

/// <summary>Watches a march for the moment at which its flow repeats itself, comes to rest, or shows that it will do neither.</summary>
internal sealed class PeriodWatch(Schedule schedule, PassMemory memory, March march)
{
    // A flow is roughly periodic, and worth three runs, once a turn misses its start by less than this share of its reach.
    private const double Rough = 0.02;

    // Without errors to compare with, a turn must close this well.
    private const double Closed = 1e-6;

    // The first verdict on progress falls after so many steps, and each further one after twice as many. It asks for this gain.
    private const int FirstVerdict = 600;
    private const double Progress = 1.5;

    // A flow is taken to rest if it has stayed within a small share of its speed for this share of the march, and so many eddy times.
    private const double QuietShare = 0.25, QuietEddies = 10;

    // Fast parts of a transient hide its slowest for about so many periods. The earlier passes' ratio holds until then.
    private const int MaskingPeriods = 4;

    // No period is trusted to lessen a transient to less than this.
    private const double FastestDecay = 0.1;

    private const int LeastStepsBetween = 8;

    private double nextTime, bestMiss = 1, judgedMiss = 1, judgedReach, lastRatio, decay = TrustMargins.Unsteady.UnknownDecay;
    private int nextSteps = 2 * LeastStepsBetween, nextVerdict = FirstVerdict, periods;

    /// <summary>Each run's last two turns, the later first; null if one of the runs has not made them.</summary>
    public (Turn Last, Turn Before)[]? Turns()
    {
        double? period = schedule.Forcing!.Period;
        var turns = new (Turn, Turn)[march.Tracks.Length];
        for (int i = 0; i < turns.Length; i++)
        {
            var orbit = march.Tracks[i].Orbit;
            if (orbit.TurnTo(march.Time, period) is not { } last || orbit.TurnTo(last.From, period) is not { } before)
                return null;
            turns[i] = (last, before);
        }

        return turns;
    }

    /// <summary>One run's history of a quantity over a turn.</summary>
    public Course CourseOf(int track, int quantity, Turn turn) =>
        new(march.Tracks[track].Values(quantity), march.Tracks[track].Integral(quantity), turn.From, turn.To, IsPeriod: true);

    /// <summary>
    /// What the transient may still do to a quantity, and to the differences between the runs: the sum of a geometric series that starts
    /// from the last change.
    /// </summary>
    public double Remainder(int quantity, (Turn Last, Turn Before)[] turns)
    {
        var kind = Schedule.KindOf(schedule.Followed[quantity]);
        double Change(int track) =>
            CourseOf(track, quantity, turns[track].Last).Take(kind) - CourseOf(track, quantity, turns[track].Before).Take(kind);
        int main = march.HasErrors ? 1 : 0;
        var last = turns[main].Last;

        // A transient that oscillates may leave one period's change small by chance, but not the miss of the whole velocity too.
        double likely = kind == OverTime.Frequency || last.Reach == 0 ? 0
            : 0.5 * CourseOf(main, quantity, last).Range * Math.Min(1, last.Miss / last.Reach);
        double change = double.MaxNumber(Math.Abs(Change(main)), likely) + Math.Abs(Change(main) - Change(turns.Length - 1));
        return TrustMargins.Unsteady.Remainder * change * decay / (1 - decay);
    }

    /// <summary>Looks at the march after a long step.</summary>
    /// <param name="isRough">Whether a roughly periodic flow is enough.</param>
    /// <param name="quiet">The share of its speed within which a flow is taken to rest.</param>
    /// <param name="isEnough">Whether the transient no longer matters to the quantities.</param>
    public Ending Look(bool isRough, double quiet, Func<(Turn Last, Turn Before)[], bool> isEnough)
    {
        var (period, onset) = schedule.Forcing!;
        int steps = march.Times.Count;
        bool isWhole = period is not { } length || Math.Abs(march.Time / length - Math.Round(march.Time / length)) < 1e-7;
        if (steps < nextSteps || !isWhole || !Schedule.HasCome(nextTime, march.Time) || march.Time <= onset)
            return Ending.None;
        if (period is null && IsQuiet(onset, quiet))
            return Ending.Steady;

        var turns = Turns();
        nextSteps = steps + (turns is not null || period is not null ? 1 : Math.Max(LeastStepsBetween, steps / 20));
        if (turns?[march.HasErrors ? 1 : 0] is var (last, before) && before.From >= onset)
        {
            nextTime = march.Time + (period ?? last.Length);
            memory.Period = last.Length;
            bestMiss = Math.Min(bestMiss, last.Miss / last.Reach);
            bool isNoise = last.Miss <= Noise(last), falls = Measure(last, before, isNoise);
            bool isClosed = !march.HasErrors ? last.Miss <= Closed * (1 - decay) * last.Reach : isEnough(turns);

            // The quantities may still settle where the miss of the velocity is lost in noise, so they get a few periods more.
            bool isDone = isRough || isClosed || (isNoise && (!march.HasErrors || ++periods > 2 * MaskingPeriods));
            if (isDone && (isNoise || (falls && last.Miss <= Rough * last.Reach)))
                return Ending.Periodic;
        }

        return steps >= nextVerdict && !HasProgressed() ? Ending.Irregular : Ending.None;
    }

    public void Exchange(Archive archive)
    {
        archive.Keep(ref nextTime);
        archive.Keep(ref bestMiss);
        archive.Keep(ref judgedMiss);
        archive.Keep(ref judgedReach);
        archive.Keep(ref lastRatio);
        archive.Keep(ref decay);
        archive.Keep(ref nextSteps);
        archive.Keep(ref nextVerdict);
        archive.Keep(ref periods);
    }

    // Interpolation, the iteration's remainder and rounding differ from one period to the next.
    private double Noise(Turn turn) => 5 * turn.Blur + 1e-3 * march.Main.Stepper.SurpriseSize + 1e3 * march.Main.Noise;

    private bool IsQuiet(double onset, double quiet)
    {
        double speed = Math.Max(march.Main.Speed, memory.Speed), eddy = schedule.Eddies.At(speed);
        double span = Math.Max(QuietShare * (march.Time - march.Start), Math.Min(QuietEddies * eddy, schedule.Eddies.Diffusion));
        return march.Time - span >= Math.Max(onset, march.Start)
            && march.Main.Orbit.Reach(march.Time - span, march.Time) <= quiet * memory.Speed + 1e3 * march.Main.Noise;
    }

    // Returns whether the transient falls.
    private bool Measure(Turn last, Turn before, bool isNoise)
    {
        double ratio = last.Miss / before.Miss, known = memory.Decay > 0 ? memory.Decay : TrustMargins.Unsteady.UnknownDecay;
        double recent = Math.Max(ratio, lastRatio < 1 ? lastRatio : 0);
        lastRatio = ratio;
        if (isNoise || !(ratio < 1))
        {
            decay = Math.Max(FastestDecay, isNoise && ratio < FastestDecay ? memory.Decay : known);
            return false;
        }

        decay = Math.Max(FastestDecay, ++periods < MaskingPeriods ? Math.Max(recent, memory.Decay) : recent);
        memory.Decay = periods < MaskingPeriods && march.HasErrors ? memory.Decay : recent;
        return true;
    }

    // A flow that is on its way closes its turns better, or still grows or fades.
    private bool HasProgressed()
    {
        double reach = march.Main.Orbit.Reach(march.Time - QuietShare * (march.Time - march.Start), march.Time);
        bool hasProgressed = Progress * bestMiss < judgedMiss || reach > Progress * judgedReach || Progress * reach < judgedReach;
        judgedMiss = bestMiss;
        judgedReach = reach;
        nextVerdict *= 2;
        return hasProgressed;
    }
}
