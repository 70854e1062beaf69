using System.Numerics;
using Stokesmith.Algebra.Eigen;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Schemes.Stability;

/// <summary>A rate that a search has come upon.</summary>
/// <param name="IsSettled">Whether it is known well enough to tell the sign of its growth.</param>
internal sealed record FoundRate(Complex Rate, double Uncertainty, bool IsSettled, RitzPair Pair)
{
    public double Growth => Rate.Real;
}

/// <summary>
/// The search for the fastest-growing modes, by Arnoldi's method on the <see cref="Resolvent"/> at a real shift σ > 0. That maps the
/// decaying modes into the disc |θ − 1/2σ| &lt; 1/2σ, so those that grow are outermost whatever their frequency.
/// </summary>
/// <remarks>
/// It starts from noise, of which every mode has some part. It has ruled out growth when, all along the rim of that disc, a mode could
/// only have escaped it by having far less than the usual part.
/// </remarks>
internal sealed class ModeSearch
{
    public const int MostSteps = 320;

    // A real mode has less than this share of its usual part in one noise of a hundred, and an oscillating one in one of ten thousand.
    private const double MissedShare = 0.01;

    // Above this many typical rates, growth is unlikely and slow to rule out. An oscillating mode has less in one noise of a hundred.
    private const double FastTurning = 2, MissedFastShare = 0.1;

    // A rate is settled once it is known to this share of its growth, and at the worst and at the best to these of the typical rate.
    private const double SettledShare = 0.1, RoughestRate = 0.02, FinestRate = 1e-7;

    // Beside a growing mode, only those are ruled out that grow twice as fast, and faster by this share of the typical rate.
    private const double Lead = 0.05;

    // Ritz values beyond this many times the highest frequency stand for the pressure's constraint, whose rates are infinite.
    private const double Unphysical = 100;

    // A rigid motion that nothing holds is a mode of rate zero, but no instability. It is told by this share of the typical rate.
    private const double Neutral = 1e-3;

    private const int FirstSteps = 12, TestedFrequencies = 48, MostRates = 40;
    private const double StepGrowth = 1.25;

    private readonly Disturbances disturbances;
    private readonly FlowScales scales;
    private readonly Resolvent resolvent;
    private readonly Arnoldi arnoldi;
    private readonly double startOverNoise;

    private ModeSearch(Disturbances disturbances, FlowScales scales, Resolvent resolvent, double[] noise)
    {
        this.disturbances = disturbances;
        this.scales = scales;
        this.resolvent = resolvent;
        double[] start = resolvent.Apply(noise);
        startOverNoise = Vectors.Norm(start) / Vectors.Norm(noise) * Math.Sqrt(noise.Length);
        arnoldi = new Arnoldi(resolvent.Apply, start, isComplex: false);
    }

    /// <summary>The fastest first. Of a pair of opposite frequencies only the positive one is listed.</summary>
    public IReadOnlyList<FoundRate> Rates { get; private set; } = [];

    /// <summary>Whether it has ruled out growth, or, beside a settled growing mode, any much faster growth.</summary>
    public bool IsComplete { get; private set; }

    public int Steps => arnoldi.Steps;

    private int FreeMotions => disturbances.Scheme.Problem.FreeMotions.Count;

    /// <summary>Goes on until the search is complete and so many of the fastest modes are settled, or the steps run out.</summary>
    /// <param name="harmless">Growth up to this rate need not be ruled out.</param>
    public static ModeSearch Run(Disturbances disturbances, FlowScales scales, int wanted, int mostSteps = MostSteps, double harmless = 0)
    {
        var noise = new double[disturbances.Length];
        Vectors.FillWithNoise(noise);
        using var resolvent = new Resolvent(disturbances, scales.Rate);
        var search = new ModeSearch(disturbances, scales, resolvent, noise);
        if (search.FreeMotions > 0)
            harmless = Math.Max(harmless, Neutral * scales.Rate);
        search.Extend(mostSteps, () =>
            (search.IsComplete = search.RulesOutGrowth(harmless)) && search.Rates.Count >= wanted
            && search.Rates.Take(wanted).All(rate => rate.IsSettled));
        return search;
    }

    /// <summary>The same for a steady flow of a Galerkin scheme, for its fastest-growing mode alone.</summary>
    /// <returns>The mode is null if none was found. Unless the search is complete, a faster one may have been missed.</returns>
    public static (Eigenmode? Mode, bool IsComplete) Leading(PrimalSolution steady)
    {
        var search = Run(new Disturbances(steady), FlowScales.Of(steady.Problem, steady.Field), wanted: 0);
        return (search.Rates is [var first, ..] ? search.Mode(first) : null, search.IsComplete);
    }

    /// <summary>Seeks some of the modes that this search found among other disturbances of the same flow, until that is enough.</summary>
    public ModeSearch Repeat(Disturbances others, IEnumerable<FoundRate> sought, Func<ModeSearch, bool> isEnough)
    {
        var sum = new Complex[Steps];
        double shift = FinestRate * scales.Rate;
        foreach (var rate in sought)
        {
            // Slow modes are found much sooner with a shift of their own size.
            shift = Math.Max(shift, Math.Min(scales.Rate, 2 * rate.Rate.Magnitude + Lead * scales.Rate));

            // The real part of a real mode must not vanish, so each vector is turned to have a real first coefficient.
            var turn = Complex.FromPolarCoordinates(1, -rate.Pair.Coefficients[0].Phase);
            for (int j = 0; j < sum.Length; j++)
                sum[j] += (turn * rate.Pair.Coefficients[j]).Real;
        }

        double[] start = others.Pack(disturbances.Field(disturbances.Unpack(arnoldi.Combine(sum)[..disturbances.Length])));
        using var factors = new Resolvent(others, shift);
        var search = new ModeSearch(others, scales, factors, start);
        search.Extend((int)(StepGrowth * Steps), () => isEnough(search));
        return search;
    }

    /// <summary>The mode of one of the <see cref="Rates"/>, without its pressure.</summary>
    public Eigenmode Mode(FoundRate found) =>
        disturbances.Mode(found.Rate, disturbances.Unpack(arnoldi.Combine(found.Pair.Coefficients)), found.Uncertainty);

    private void Extend(int mostSteps, Func<bool> isEnough)
    {
        do
        {
            arnoldi.ExtendTo(Math.Min(mostSteps, Math.Max(FirstSteps, (int)(StepGrowth * Steps) + 2)));
            Rates = FindRates();
        }
        while (!isEnough() && Steps < mostSteps && !arnoldi.IsExhausted);
    }

    private List<FoundRate> FindRates()
    {
        var values = arnoldi.RitzValues();
        double[] decays = Array.ConvertAll(values, value => -resolvent.RateOf(value).Real);
        Array.Sort(decays, values);
        List<FoundRate> rates = [];
        for (int i = 0, motions = 0; i < values.Length && rates.Count < MostRates; i++)
        {
            var rate = resolvent.RateOf(values[i]);
            double real = FinestRate * scales.Rate;
            if (rate.Magnitude <= Neutral * scales.Rate && motions++ < FreeMotions)
                continue;
            if (rate.Imaginary < -real || !(rate.Magnitude <= Unphysical * scales.HighestFrequency))
                continue;
            var pair = arnoldi.Pair(values[i]);
            double uncertainty = Resolvent.Uncertainty(pair);
            double settled = Math.Clamp(SettledShare * Math.Abs(rate.Real), real, RoughestRate * (scales.Rate + rate.Magnitude));
            rates.Add(new FoundRate(rate.Imaginary > real ? rate : rate.Real, uncertainty, uncertainty <= settled, pair));
        }

        return rates;
    }

    // The share is largest near a Ritz value, so their frequencies are tested beside evenly spread ones.
    private bool RulesOutGrowth(double harmless)
    {
        double growth = harmless;
        if (Rates is [var first, ..] && first.Growth > harmless)
        {
            if (!first.IsSettled)
                return false;
            growth = 2 * first.Growth + Lead * scales.Rate;
        }

        bool IsRuledOut(double frequency)
        {
            var value = 1 / (scales.Rate - new Complex(growth, Math.Min(frequency, scales.HighestFrequency)));
            double missed = frequency > FastTurning * scales.Rate ? MissedFastShare : MissedShare;
            return arnoldi.LargestShare(value) * startOverNoise <= missed * value.Magnitude;
        }

        double widest = Math.Atan(scales.HighestFrequency / scales.Rate);
        for (int i = 0; i <= TestedFrequencies; i++)
        {
            if (!IsRuledOut(scales.Rate * Math.Tan(widest * i / TestedFrequencies)))
                return false;
        }

        return Rates.All(rate => IsRuledOut(rate.Rate.Imaginary));
    }
}
