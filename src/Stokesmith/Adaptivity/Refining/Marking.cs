using Stokesmith.Flows.Settings;

namespace Stokesmith.Adaptivity.Refining;

/// <summary>The classical markings. Each gives the indicator from which on a cell is refined.</summary>
internal static class Marking
{
    private const double DefaultTheta = 0.5;

    // The indicators of mirror-image cells differ by rounding, so the threshold is lowered by this factor to mark them together.
    private const double Tie = 1 - 1e-9;

    public static double Threshold(MarkingKind kind, double? theta, double[] indicators) => kind switch
    {
        MarkingKind.Mean => Math.Min((theta ?? 1) * indicators.Average() / Tie, Tie * indicators.Max()),
        MarkingKind.Maximum => Tie * (theta ?? DefaultTheta) * indicators.Max(),
        _ => Tie * Bulk(theta ?? DefaultTheta, indicators),
    };

    // Dörfler's marking takes the fewest cells that hold the fraction θ of the sum of squares.
    private static double Bulk(double theta, double[] indicators)
    {
        var sorted = (double[])indicators.Clone();
        Array.Sort(sorted);
        double wanted = theta * sorted.Sum(x => x * x);
        int at = sorted.Length - 1;
        while (at > 0 && (wanted -= sorted[at] * sorted[at]) > 0)
            at--;
        return sorted[at];
    }
}
