using System.Numerics;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Adaptivity.Stability;

/// <summary>What one level says of the parameter's range.</summary>
internal abstract record RangeFinding;

/// <summary>An oscillating mode's growth is nearly zero at this sample.</summary>
/// <param name="Slope">dλ/dp.</param>
/// <param name="IsLocal">Whether the slope was taken between values that are near each other.</param>
internal sealed record HopfCrossing(ParameterSample Sample, Complex Slope, bool IsLocal) : RangeFinding;

/// <summary>A real mode's growth is about to reach zero after this sample.</summary>
internal sealed record SteadyCrossing(ParameterSample Sample, Approach Approach) : RangeFinding;

/// <summary>No growth changes its sign. It is nearest to zero at this sample.</summary>
internal sealed record NoCrossing(ParameterSample Sample) : RangeFinding;

/// <summary>No steady flow was found near this value, though no mode announced a fold.</summary>
internal sealed record LostFlow(double Value) : RangeFinding;

/// <summary>Finds, on one level, where the flow first loses its stability on the way from a stable end of the range to the other.</summary>
/// <param name="aim">How well the value should be known.</param>
/// <param name="noise">How far the meshes of different values may shift it; zero if they are the same.</param>
internal sealed class CrossingFinder(FlowFamily family, double aim, double noise)
{
    // The range is crossed in at least so many steps. An unstable stretch between two of them can be missed.
    private const int Strides = 4;

    // A mode is followed once the stable and the unstable value are within this share of their size, or this one of the range.
    private const double NearValues = 0.15, NearInRange = 1.0 / 32;

    // Where the meshes differ, a slope is taken over at least this share of the range.
    private const double NoisySpan = 0.02;

    // An extrapolation counts once it is sure to this share of the way that is left. A rate that only fades like 1/p never is.
    private const double SteadyShare = 0.1;

    // A slope is local if it is taken over no more than this share of the range.
    private const double LocalSpan = 0.05;
    private const double ShortestStride = 1e-6;
    private const int MostSamples = 60, MostSecants = 10;

    private readonly CriticalSettings range = family.Settings;

    public RangeFinding Scan()
    {
        List<ParameterSample> unstable = [];
        foreach (double from in (double[])[range.From, range.To, 0.5 * (range.From + range.To)])
        {
            if (family.Search(from, near: null) is not { } start)
                continue;
            if (start.Growth < 0)
                return March(start, from == range.To ? range.From : range.To, range.Width / Strides);
            unstable.Add(start);
        }

        return unstable.MinBy(sample => sample.Growth) is { } least ? new NoCrossing(least) : new LostFlow(range.From);
    }

    /// <summary>Finds the crossing of a coarser level again; null if it is not there.</summary>
    /// <param name="expected">Where that level's enriched flow puts it.</param>
    /// <param name="keepsSlope">Whether that level's slope is good enough.</param>
    public RangeFinding? Resume(RangeFinding earlier, double expected, bool keepsSlope)
    {
        if (earlier is HopfCrossing hopf)
        {
            var sample = family.Follow(range.Clamp(expected), hopf.Sample);
            return sample is null ? null : Secant(sample, hopf.Slope, keepsSlope && hopf.IsLocal);
        }

        if (earlier is not SteadyCrossing { Sample: var near, Approach: var approach })
            return null;
        double from = range.Clamp(approach.First + expected - approach.Root), to = range.Clamp(Math.Sign(approach.Slope) * double.MaxValue);
        return family.Search(from, near) is { Growth: < 0 } start
            ? March(start, to, 0.5 * Math.Abs(expected - from)) as SteadyCrossing
            : null;
    }

    private RangeFinding March(ParameterSample start, double end, double stride)
    {
        List<(double Value, double Rate)> rates = [];
        ParameterSample last, closest = start;
        ParameterSample? beyond = null;
        SteadyCrossing? best = null;
        Approach? approach;
        void Accept(ParameterSample stable)
        {
            last = stable;
            closest = stable.Growth > closest.Growth ? stable : closest;
            rates.Add((stable.Value, stable.Oscillates ? double.NaN : stable.Growth));
            approach = Approach.Of(rates);
        }

        Accept(start);
        for (int count = 0; count < MostSamples && stride > ShortestStride * range.Width; count++)
        {
            double gap = Math.Abs((beyond?.Value ?? end) - last.Value);
            if (beyond is { Oscillates: true } && gap <= Math.Max(NearValues * Math.Abs(beyond.Value), NearInRange * range.Width))
                return Between(last, beyond) ?? new LostFlow(beyond.Value);
            if (gap == 0)
                return new NoCrossing(closest);

            double step = Math.Min(Math.Min(stride, beyond is null ? gap : 0.5 * gap), approach?.HalvingStep ?? gap);
            double value = step == gap ? end : last.Value + Math.CopySign(step, end - start.Value);
            var next = family.Search(value, last);
            stride = next is null ? 0.5 * step : Math.Min(2 * stride, range.Width / Strides);
            if (next is not { Growth: < 0 })
            {
                beyond = next ?? beyond;
                continue;
            }

            Accept(next);

            // Nearer to a pitchfork the mesh's asymmetry takes over, and the extrapolation gets worse again.
            var crossing = approach is { IsNear: true } && range.Clamp(approach.Root) == approach.Root
                ? new SteadyCrossing(last, approach)
                : null;
            if (best is not null && !(crossing?.Approach.Uncertainty < best.Approach.Uncertainty))
                return best;
            if (crossing is not null && approach!.Uncertainty <= SteadyShare * Math.Abs(approach.Root - last.Value))
                best = crossing;
            if (best?.Approach.Uncertainty <= aim)
                return best;
        }

        return best is not null ? best : new LostFlow(last.Value);
    }

    // The stable flow's leading mode may be another one, so the slope between the two is only a first guess.
    private RangeFinding? Between(ParameterSample stable, ParameterSample unstable) =>
        Secant(unstable, (unstable.Growth - stable.Growth) / (unstable.Value - stable.Value), isLocal: false);

    private RangeFinding? Secant(ParameterSample best, Complex slope, bool isLocal)
    {
        double span = family.MovesDomain ? Math.Max(3 * noise, NoisySpan * range.Width) : Math.Min(0.5 * aim, NoisySpan * range.Width);
        span = Math.Min(Math.Max(span, ShortestStride * range.Width), range.Width / Strides);
        bool hasSlope = isLocal;
        for (int count = 0, idle = 0; count < MostSecants && idle < 3; count++)
        {
            double step = -best.Growth / slope.Real;
            if (hasSlope && Math.Abs(step) <= aim)
                break;
            if (!hasSlope && Math.Abs(step) < span)
                step = range.Clamp(best.Value + span) == best.Value + span ? span : -span;
            double value = range.Clamp(best.Value + Math.Clamp(step, -range.Width / Strides, range.Width / Strides));
            if (value == best.Value)
                return new NoCrossing(best);
            if (!double.IsFinite(value) || family.Follow(value, best) is not { } next)
                return null;
            if (Math.Abs(value - best.Value) >= 0.99 * span)
            {
                slope = (next.Mode.Rate - best.Mode.Rate) / (value - best.Value);
                isLocal = Math.Abs(value - best.Value) <= LocalSpan * range.Width;
                hasSlope = isLocal || Math.Abs(value - best.Value) <= 1.01 * span;
            }

            idle += Math.Abs(next.Growth) < Math.Abs(best.Growth) ? 0 : 1;
            best = Math.Abs(next.Growth) < Math.Abs(best.Growth) ? next : best;
        }

        return new HopfCrossing(best, slope, isLocal);
    }
}
