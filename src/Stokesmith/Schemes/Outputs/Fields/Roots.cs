namespace Stokesmith.Schemes.Outputs.Fields;

internal static class Roots
{
    /// <summary>
    /// Where a function changes its sign between two points, by false position. An end that stays has its value halved (the Illinois
    /// rule), and every fourth step bisects, so that a jump is found too.
    /// </summary>
    public static double Between(Func<double, double> function, double low, double atLow, double high, double atHigh, double tolerance)
    {
        bool isLowPositive = atLow > 0;
        bool? movedLow = null;
        for (int step = 1; high - low > tolerance; step++)
        {
            double share = atLow / (atLow - atHigh);
            double middle = low + (step % 4 == 0 || double.IsNaN(share) ? 0.5 : share) * (high - low);
            middle = Math.Min(Math.Max(middle, low + 0.4 * tolerance), high - 0.4 * tolerance);
            double value = function(middle);
            bool movesLow = value > 0 == isLowPositive;
            double staying = movesLow == movedLow ? 0.5 : 1;
            (low, atLow) = movesLow ? (middle, value) : (low, staying * atLow);
            (high, atHigh) = movesLow ? (high, staying * atHigh) : (middle, value);
            movedLow = movesLow;
        }

        return 0.5 * (low + high);
    }
}
