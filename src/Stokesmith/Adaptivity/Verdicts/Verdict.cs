using Stokesmith.Estimators;
using static System.FormattableString;

namespace Stokesmith.Adaptivity.Verdicts;

/// <summary>Sums up the findings on all tolerances of a level: whether they are met, and what refinement can still do.</summary>
internal sealed class Verdict
{
    // A tolerance that is advised stays sufficient when it is rounded to two digits.
    private const double RoundingRoom = 1.06;

    private readonly List<Goal> goals = [];
    private readonly List<string> obstacles = [];

    public Verdict(Evidence evidence)
    {
        if (evidence is { Velocity: { } velocity, HasTolerance: true, Continuation: >= 1 })
        {
            ErrorOverTolerance = 0;
            var judge = new VelocityJudge(evidence, velocity);
            if (evidence.Adapt?.AbsoluteTolerance is { } absolute)
                Caveat = Add(judge.Absolute(absolute)).Caveat;
            if (evidence.Adapt?.Tolerance is { } relative)
                Caveat = Add(judge.Relative(relative)).Caveat;

            // At a jump the velocity's error never falls, whereas a quantity's does.
            IsEndless = WantsRefinement && evidence.Jumps.Count > 0;
            foreach (var quantity in evidence.Quantities)
                Add(QuantityJudge.Judge(evidence, quantity));
        }
        else
        {
            WantsRefinement = evidence.Adapt is not null || evidence.HasTolerance;
        }

        if (!WantsRefinement)
            CheckBoundary(evidence);
        else if (evidence.Velocity is { } known && NeedsIndicators(evidence))
            goals.Add(Goal.OfNorm(known.Indicators));
    }

    /// <summary>On one tolerance that is not the flow's own, together with the verdict on those if there are any.</summary>
    public Verdict(Finding finding, Verdict? others = null)
    {
        goals.AddRange(others?.Goals ?? []);
        obstacles.AddRange(others?.Obstacles ?? []);
        WantsRefinement = others?.WantsRefinement ?? false;
        IsEndless = others?.IsEndless ?? false;
        ErrorOverTolerance = others is null ? 0 : others.ErrorOverTolerance;
        Caveat = Add(finding).Caveat ?? others?.Caveat;
    }

    /// <summary>Whether a finer mesh would serve any purpose.</summary>
    public bool WantsRefinement { get; private set; }

    public bool IsMet => !WantsRefinement && obstacles.Count == 0;

    /// <summary>Whether only a budget can end the run.</summary>
    public bool IsEndless { get; }

    public IReadOnlyList<Goal> Goals => goals;

    /// <summary>Why a tolerance cannot be met on any mesh.</summary>
    public IReadOnlyList<string> Obstacles => obstacles;

    /// <summary>What to say if the run ends on this verdict with its tolerances met.</summary>
    public string? Caveat { get; }

    /// <summary>The largest ratio of an error to its tolerance; null without a tolerance, or if an error is missing or infinite.</summary>
    public double? ErrorOverTolerance { get; private set; }

    private Finding Add(Finding finding)
    {
        WantsRefinement |= finding.IsPending;
        ErrorOverTolerance = ErrorOverTolerance is { } worst && finding.Ratio is { } ratio ? Math.Max(worst, ratio) : null;
        if (finding.Goal is { } goal)
            goals.Add(goal);
        if (finding.Obstacle is { } obstacle)
            obstacles.Add(obstacle);
        return finding;
    }

    // The indicators stand in where no goal says where to refine, and join the goals of quantities until the flow is resolved.
    private bool NeedsIndicators(Evidence evidence) => goals.Count == 0 || (!evidence.IsResolved && !goals.Exists(goal => goal.IsNorm));

    // No estimate includes a fault of the meshed boundary, so it must be far smaller than the tightest relative tolerance.
    private void CheckBoundary(Evidence evidence)
    {
        if (evidence.BoundaryFault is not { } fault)
            return;
        double tightest = evidence.Adapt?.Tolerance ?? double.PositiveInfinity;
        foreach (var quantity in evidence.Quantities)
            tightest = Math.Min(tightest, quantity.Tolerance / Math.Abs(quantity.Result.Value));
        double least = TrustMargins.Reach.BoundaryLeverage * fault.Size;
        bool isWidened = evidence.Quantities.Any(each => each.ReportedError > Math.Max(each.Tolerance, each.Result.Error ?? 0));
        if (!(least > tightest || isWidened || (double.IsInfinity(fault.Size) && evidence.HasTolerance)))
            return;
        string remedy = !fault.WidensErrors ? ""
            : (least < 1 ? Invariant($"; allow each value a relative error of {RoundingRoom * least:0.#e0}, or") : ";")
                + " blunt the tip: let the sides overlap a little, or leave a gap";
        obstacles.Add($"the tolerances are met only for the boundary as it is meshed: {fault.Text}{remedy}");
    }
}
