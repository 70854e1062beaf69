using static Stokesmith.Estimators.TrustMargins.Unsteady;

namespace Stokesmith.Estimators.Unsteady;

/// <summary>How runs of the same flow came apart.</summary>
/// <param name="Time">From then on their difference says nothing of their errors.</param>
/// <param name="Tenfold">The time in which that difference grew tenfold, if it grew exponentially as in a chaotic flow; else null.</param>
/// <param name="LastClose">The last time at which their difference was still far from that; zero if it never was.</param>
internal sealed record Parting(double Time, double? Tenfold, double LastClose)
{
    // The growth is measured over two stretches, on each of which the difference rises by this factor.
    private const double Rise = 5;

    // A difference that grows in proportion to the time takes a fifth as long for the first of them as for the second.
    private const double Even = 0.5;

    /// <summary>
    /// Null if they are together at a time. A difference that has faded again, as that of a sudden start does, is no parting.
    /// </summary>
    /// <param name="differences">At each of the times, in relation to the flow.</param>
    public static Parting? Before(double time, IReadOnlyList<double> times, IReadOnlyList<double> differences)
    {
        int end = 0;
        while (end + 1 < times.Count && times[end] < time)
            end++;
        int LastWithin(double level, int from)
        {
            while (from >= 0 && differences[from] > level)
                from--;
            return from;
        }

        int near = LastWithin(Parted / Rise, end), apart = near + 1;
        while (apart <= end && differences[apart] <= Parted)
            apart++;
        if (apart > end || (near < 0 && differences[end] <= Parted))
            return null;
        int close = LastWithin(Parted / (Rise * Rise), near);
        bool isExponential = close >= 0 && times[near] - times[close] >= Even * (times[apart] - times[near]);
        double? tenfold = isExponential ? (times[apart] - times[close]) / Math.Log10(Rise * Rise) : null;
        return new Parting(times[apart], tenfold, near < 0 ? 0 : times[near]);
    }
}
