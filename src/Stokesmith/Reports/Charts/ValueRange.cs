namespace Stokesmith.Reports.Charts;

/// <summary>The values that a colour bar or an axis spans, and the extremes of the data, which may lie beyond.</summary>
internal sealed record ValueRange(double Low, double High, double Least, double Most)
{
    private const double Tail = 0.005;

    public bool CutsLow => Least < Low - 0.01 * (High - Low);

    public bool CutsHigh => Most > High + 0.01 * (High - Low);

    /// <summary>
    /// Each end is the extreme, unless that lies far from the bulk of the values, as at a singular corner:
    /// then it leaves out the last 0.5 %.
    /// </summary>
    /// <param name="samples">Finite values at points that each stand for the same area or length; they are sorted here.</param>
    /// <param name="reach">How far an extreme may lie from the bulk, in spans of the bulk.</param>
    public static ValueRange Of(List<double> samples, double least, double most, double reach)
    {
        if (samples.Count == 0)
            return new ValueRange(0, 1, 0, 1);
        samples.Sort();
        least = Math.Min(least, samples[0]);
        most = Math.Max(most, samples[^1]);
        int skipped = (int)(Tail * samples.Count);
        double low = samples[skipped], high = samples[^(skipped + 1)], allowed = reach * (high - low);
        return allowed <= 1e-9 * (most - least)
            ? new ValueRange(least, most, least, most)
            : new ValueRange(low - least <= allowed ? least : low, most - high <= allowed ? most : high, least, most);
    }
}
