using Stokesmith.Formulas;

namespace Stokesmith.Flows.Unsteady;

/// <summary>What the data do in the long run, which a search for a periodic state must know.</summary>
/// <param name="Period">Null if they become constant.</param>
/// <param name="Onset">The time from which on they repeat themselves, after a ramp or a kick. It is a whole number of periods.</param>
internal sealed record Forcing(double? Period, double Onset)
{
    // Two frequencies have a common period if their ratio is a fraction with at most this denominator.
    private const int MostHarmonics = 64;

    // Data repeat themselves if they do so to this share of their size. The rounding of a late time's sine is far below it.
    private const double Repeating = 1e-9;

    // The data are tried on so many octaves of time, each at so many places. Without a period, the octaves start from this time.
    private const int OctavesOfPeriods = 14, OctavesOfTime = 80, Samples = 24;
    private const double Earliest = 1e-12;

    /// <exception cref="InputException">The data do not become periodic, or do not show their period.</exception>
    public static Forcing Of(DataTimeline timeline, double? given)
    {
        const string Key = "time.end";
        if (timeline.Courses.Count == 0 && timeline.Varies && given is null)
            throw new InputException("a function of time does not show its period; give time.period", Key);
        if (!timeline.Varies && given is not null)
            throw new InputException("no data depend on the time, so the flow finds its own period; remove this", "time.period");
        if (given is null && OnsetOf(timeline, null) is { } rest)
            return new Forcing(null, rest);
        double? period = given ?? CommonPeriod(timeline.Courses);
        return period is not null && OnsetOf(timeline, period) is { } onset ? new Forcing(period, onset)
            : throw new InputException(given is not null ? "the data do not repeat themselves with this period"
                : "the data do not become periodic; give this a number, or time.period if they do", given is null ? Key : "time.period");
    }

    // Each wave whose phase grows evenly in the long run has a frequency.
    private static double? CommonPeriod(IReadOnlyList<Formula> courses)
    {
        const double Late = 1e6;
        double[] frequencies =
            [.. new Tape([.. courses]).Nodes.Where(node => node.Operation is Operation.Sin or Operation.Cos or Operation.Tan)
            .Select(wave => wave.A!.Derivative(0)).Where(slope => slope.Evaluate(Late) == slope.Evaluate(Math.E * Late))
            .Select(slope => Math.Abs(slope.Evaluate(Late))).Where(double.IsNormal)];
        for (int multiple = 1; multiple <= MostHarmonics && frequencies.Length > 0; multiple++)
        {
            double lowest = frequencies.Min() / multiple;
            if (Array.TrueForAll(frequencies, each => Math.Abs(each / lowest - Math.Round(each / lowest)) <= 1e-13 * each / lowest))
                return Math.Tau / lowest;
        }

        return null;
    }

    // The end of the last octave in which the data differ from those of a late time; null if that is the last octave.
    private static double? OnsetOf(DataTimeline timeline, double? period)
    {
        int octaves = period is null ? OctavesOfTime : OctavesOfPeriods;
        double unit = period ?? Earliest, late = Math.ScaleB(unit, octaves + 1), onset = 0;
        foreach (var course in timeline.Courses)
        {
            var misses = new double[octaves + 1];
            double size = 0;
            for (int at = 0; at < misses.Length * Samples; at++)
            {
                double end = Math.ScaleB(unit, at / Samples), place = (at % Samples + 0.618) / Samples;
                double time = at < Samples ? place * end : 0.5 * end * (1 + place), value = course.Evaluate(time);
                size = double.MaxNumber(size, Math.Abs(value));
                double miss = Math.Abs(value - course.Evaluate(late + time % unit));
                misses[at / Samples] = Math.Max(misses[at / Samples], miss);
            }

            int last = Array.FindLastIndex(misses, miss => !(miss <= Repeating * size));
            if (last == octaves)
                return null;
            onset = Math.Max(onset, last < 0 ? 0 : Math.ScaleB(unit, last));
        }

        return onset;
    }
}
