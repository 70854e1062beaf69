using System.Numerics;
using Stokesmith.Schemes.Stability;

namespace Stokesmith.Estimators.Stability;

/// <summary>
/// The modes that matter on one mesh: those that were asked for, and all that are lightly damped. The search runs on the enriched flow,
/// and is repeated for these modes on the given one. That gives each a quick error, and a full one is found only where it decides.
/// </summary>
internal sealed class Spectrum
{
    // Each full error costs two factorisations. If so many leave a doubt, the mesh is too coarse anyway.
    private const int MostFullErrors = 3;

    // The repeated search must know a rate to this share of its growth, or of its distance from the enriched one.
    private const double ShareOfGrowth = 0.1, ShareOfChange = 0.5;

    // A mesh errs in a slow mode's rate as much as in one of this share of the flow's typical rate.
    private const double SlowRate = 0.25;

    // Rates that are this near each other, in relation to their size, belong to one mode.
    private const double SameRate = 1e-8;

    private readonly ModeErrors errors;
    private readonly FlowScales scales;
    private readonly List<ModeEstimate> modes = [];
    private readonly bool foundGrowth;

    /// <param name="suspect">A mode that seemed to grow on a coarser mesh. If it still does, there is no search.</param>
    public Spectrum(ModeErrors errors, FlowScales scales, int wanted, Eigenmode? suspect = null)
    {
        this.errors = errors;
        this.scales = scales;
        if (suspect is not null && errors.Estimate(suspect, scales.Rate) is { Growth: > 0 } followed)
        {
            modes.Add(followed);
            return;
        }

        var search = ModeSearch.Run(errors.Enriched, scales, wanted);
        IsComplete = search.IsComplete;
        Rates = [.. search.Rates.Where(rate => rate.IsSettled).Select(rate => rate.Rate)];

        // Beside a growing mode, those that decay decide nothing.
        foundGrowth = search.Rates is [{ Growth: > 0 }, ..];
        bool IsLight(FoundRate rate) =>
            -rate.Growth < (foundGrowth ? 0 : ModeMargins.LightDamping * Math.Max(rate.Rate.Magnitude, SlowRate * scales.Rate));
        static bool IsGenuine(FoundRate rate) => rate.IsSettled || rate.Uncertainty < Math.Abs(rate.Growth);
        FoundRate[] watched = [.. search.Rates.Where((rate, i) => i < wanted || (IsGenuine(rate) && (i == 0 || IsLight(rate))))];
        if (watched.Length == 0)
            return;

        static FoundRate? Match(ModeSearch other, FoundRate rate) => other.Rates.MinBy(match => (match.Rate - rate.Rate).Magnitude);
        static bool IsMatched(ModeSearch other, FoundRate rate) => !IsGenuine(rate) || (Match(other, rate) is { } match
            && match.Uncertainty <= Math.Max(ShareOfGrowth * Math.Abs(rate.Growth), ShareOfChange * (match.Rate - rate.Rate).Magnitude));
        var lower = search.Repeat(errors.Given, watched, other => Array.TrueForAll(watched, rate => IsMatched(other, rate)));
        foreach (var rate in watched)
        {
            double error = Match(lower, rate) is { } match
                ? ModeMargins.QuickSafety * (match.Rate - rate.Rate).Magnitude + match.Uncertainty + rate.Uncertainty
                : rate.Rate.Magnitude + scales.Rate;
            modes.Add(new ModeEstimate(rate.Rate, error + ModeMargins.Noise * scales.Rate, () => search.Mode(rate)));
        }
    }

    /// <summary>Whether a search has ruled out growth, or growth that is much faster than that which it found.</summary>
    public bool IsComplete { get; }

    /// <summary>All that the search has settled on, for a chart.</summary>
    public IReadOnlyList<Complex> Rates { get; } = [];

    /// <summary>The fastest first.</summary>
    public IReadOnlyList<ModeEstimate> Modes => modes;

    /// <summary>Whether a real rate is near zero, so that other steady flows may lie near this one.</summary>
    public bool HasSlowMode => modes.Exists(mode => mode.Rate.Magnitude < ModeMargins.PlainDecay * scales.Rate);

    /// <summary>Whether a mode grows by more than its full error.</summary>
    public bool Grows => modes.Exists(SurelyGrows);

    /// <summary>Whether the search is complete, and every mode decays by more than its error.</summary>
    public bool Decays => IsComplete && !foundGrowth && modes.TrueForAll(mode => mode.Growth + mode.Error < 0);

    public static bool SurelyGrows(ModeEstimate mode) => mode.Shares is not null && mode.Growth > mode.Error;

    /// <summary>Gives so many of the fastest modes their full errors.</summary>
    public void Sharpen(int count)
    {
        while (modes.Take(count).FirstOrDefault(mode => mode.Shares is null) is { } quick)
            Sharpen(quick);
    }

    /// <summary>The mode that leaves the most doubt about the flow's stability, with its full error; null if no mode leaves any.</summary>
    public ModeEstimate? Decide()
    {
        // One growing mode settles the matter, so the best candidate counts. Otherwise the worst of those that decay does.
        var growing = modes.Where(mode => mode.Growth > 0).MaxBy(mode => mode.Growth / mode.Error);
        if (growing is { Shares: null })
            growing = Sharpen(growing);
        return Grows ? null : growing is { Growth: > 0 } ? growing : Worst(mode => Math.Max(0, -mode.Growth));
    }

    /// <summary>The mode whose error is furthest beyond what it is allowed, with its full error; null if none is beyond.</summary>
    public ModeEstimate? Worst(Func<ModeEstimate, double> allowed)
    {
        ModeEstimate? Furthest(bool isFull) => modes.Where(mode => mode.Error >= allowed(mode) && (mode.Shares is not null) == isFull)
            .MaxBy(mode => mode.Error / allowed(mode));
        for (int count = 0; count < MostFullErrors && Furthest(isFull: true) is null && Furthest(isFull: false) is { } quick; count++)
            Sharpen(quick);
        return Furthest(isFull: true);
    }

    private ModeEstimate Sharpen(ModeEstimate quick)
    {
        var full = errors.Estimate(quick.Shape(), scales.Rate);
        double near = SameRate * (full.Rate.Magnitude + scales.Rate);
        modes.RemoveAll(mode => ReferenceEquals(mode, quick) || (mode.Shares is not null && (mode.Rate - full.Rate).Magnitude <= near));
        modes.Insert(modes.Count(mode => mode.Growth > full.Growth), full);
        return full;
    }
}
