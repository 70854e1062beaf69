namespace Stokesmith.Tests.Honesty.Generators;

/// <summary>
/// The flow between walls at ±<paramref name="HalfWidth"/> under a pressure gradient G. The stress at the height y is G·y whatever the
/// law, so the rate s follows by inverting it. Integrating by parts leaves integrals of the law itself over s.
/// </summary>
/// <param name="Stress">τ(s) = η(s)·s, which must rise.</param>
internal sealed record DevelopedFlow(Func<double, double> Stress, double Gradient, double HalfWidth)
{
    /// <summary>2∫y·s dy = ∫(τ_w² − τ²) ds/G².</summary>
    public double Flux => OverRates(0, stress => WallStress * WallStress - stress * stress) / (Gradient * Gradient);

    /// <summary>In a pipe of that radius the pressure's gradient is 2G, and the flux is π∫r²·s dr = π∫(τ_w³ − τ³) ds/(3G³).</summary>
    public double PipeFlux => Math.PI * OverRates(0, stress => Math.Pow(WallStress, 3) - Math.Pow(stress, 3)) / (3 * Math.Pow(Gradient, 3));

    private double WallStress => Gradient * HalfWidth;

    /// <summary>∫s dy from the height to the wall, which is ∫(τ_w − max(τ, G·y)) ds/G.</summary>
    public double Speed(double y) => OverRates(RateAt(Gradient * y), stress => WallStress - Math.Max(stress, Gradient * y)) / Gradient;

    /// <summary>
    /// The angular speed of a cylinder with the wall's stress on it, inside one at rest that is wider by a ratio. There τ falls like 1/r²,
    /// so ∫s dr/r = ½∫ln(τ_w/max(τ, τ_w/ratio²)) ds.
    /// </summary>
    public double Rotation(double ratio)
    {
        double outer = WallStress / (ratio * ratio);
        return OverRates(RateAt(outer), stress => Math.Log(WallStress / Math.Max(stress, outer))) / 2;
    }

    // A law may turn at any scale of the rate, so each halving of it is a piece of its own.
    private double OverRates(double kink, Func<double, double> integrand)
    {
        double wall = RateAt(WallStress);
        double[] breaks = [kink, .. Enumerable.Range(1, 50).Select(halvings => Math.ScaleB(wall, -halvings))];
        return Profile.Integrate(rate => integrand(Stress(rate)), 0, wall, breaks);
    }

    private double RateAt(double stress)
    {
        double low = 1e-60, high = 1e30;
        for (int halving = 0; halving < 80; halving++)
        {
            double rate = Math.Sqrt(low * high);
            if (Stress(rate) < stress)
                low = rate;
            else
                high = rate;
        }

        return low;
    }
}
