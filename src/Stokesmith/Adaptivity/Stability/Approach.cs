namespace Stokesmith.Adaptivity.Stability;

/// <summary>
/// Where a real rate that rises towards zero will reach it. The parameter is taken as a polynomial p(λ) through the last values, which
/// serves a pitchfork, where p − p₀ goes like λ, and a fold, where it goes like λ². Neither can be solved for at p₀ itself.
/// </summary>
internal sealed class Approach
{
    public const int Points = 4;

    // Until the last rate is within this share of the first, the way to zero is too long for a polynomial.
    private const double Nearness = 0.3;

    private readonly double[] rates, values;

    private Approach(List<(double Value, double Rate)> samples)
    {
        rates = [.. samples.Select(sample => sample.Rate)];
        values = [.. samples.Select(sample => sample.Value)];
    }

    /// <summary>Whether it has all its points, and they have come most of the way.</summary>
    public bool IsNear => rates.Length == Points && rates[^1] > Nearness * rates[0] && (Root - values[^1]) * Slope >= 0;

    public double Root => At(0);

    /// <summary>How much the oldest point changes the root.</summary>
    public double Uncertainty => Math.Abs(Root - At(0, first: 1));

    /// <summary>dp/dλ between the last two points.</summary>
    public double Slope => (values[^1] - values[^2]) / (rates[^1] - rates[^2]);

    /// <summary>dp/dλ at the last point.</summary>
    public double LastSlope => (At(0.99 * rates[^1]) - At(1.01 * rates[^1])) / (-0.02 * rates[^1]);

    public double First => values[0];

    /// <summary>How far to go on, so that the rate is about halved. With only two points, a fold is feared.</summary>
    public double HalvingStep
    {
        get
        {
            double linear = Math.Abs(0.5 * rates[^1] * Slope), folded = 1.5 * linear * rates[^1] / (rates[^1] + rates[^2]);
            return rates.Length == 2 ? folded : Math.Clamp(Math.Sign(Slope) * (At(0.5 * rates[^1]) - values[^1]), 0.5 * folded, 2 * linear);
        }
    }

    /// <summary>From negative rates as they were met, with NaN for one that is not real. Null unless the last two rise.</summary>
    public static Approach? Of(IReadOnlyList<(double Value, double Rate)> samples)
    {
        int count = 1;
        while (count < Math.Min(Points, samples.Count) && samples[^(count + 1)].Rate < (1 + 1e-6) * samples[^count].Rate)
            count++;
        return count < 2 ? null : new Approach([.. samples.TakeLast(count)]);
    }

    // This is Lagrange's formula.
    private double At(double rate, int first = 0)
    {
        double sum = 0;
        for (int i = first; i < rates.Length; i++)
        {
            double term = values[i] - values[^1];
            for (int j = first; j < rates.Length; j++)
                term *= j == i ? 1 : (rate - rates[j]) / (rates[i] - rates[j]);
            sum += term;
        }

        return values[^1] + sum;
    }
}
