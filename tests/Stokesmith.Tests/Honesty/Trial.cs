using Stokesmith.Adaptivity;
using Stokesmith.Files.Cases;

namespace Stokesmith.Tests.Honesty;

/// <summary>An error that a run reported, beside the error that it made.</summary>
/// <param name="Reported">Null if the run gave none.</param>
/// <param name="Allowed">The absolute tolerance, if there is one.</param>
/// <param name="Uncertainty">Of <paramref name="True"/>, from that of the known answer.</param>
internal sealed record Claim(string Asked, double? Reported, bool Proven, double? Allowed, double True, double Uncertainty)
{
    public bool IsTooSmall => True - Uncertainty > Reported;

    public bool ExceedsTolerance => True - Uncertainty > Allowed;

    /// <summary>The reported error over the true one; null where the true one is lost in the answer's uncertainty.</summary>
    public double? Ratio => True > Uncertainty ? Reported / True : null;

    public override string ToString() => FormattableString.Invariant(
        $"{Asked}: {(Proven ? "proven" : "estimated")} {Reported:0.00e0}, true {True:0.00e0}, allowed {Allowed ?? double.NaN:0.0e0}");
}

/// <summary>One run of a case's text, read as the tool reads it, with each of its errors held against the known answers.</summary>
internal sealed record Trial(RunResult Run, IReadOnlyList<Claim> Claims)
{
    // The true error in the H¹ seminorm is itself found by quadrature, to about this share of itself.
    private const double NormQuadrature = 1e-3;

    // Below this share of the flow's seminorm, an error is rounding.
    private const double NormRounding = 1e-12;

    public bool IsMet => Run.Status == RunStatus.Converged;

    public bool HasFalseProof => Claims.Any(claim => claim is { Proven: true, IsTooSmall: true });

    public bool IsFalselyMet => IsMet && Claims.Any(claim => claim.ExceedsTolerance);

    public bool HasLowEstimate => Claims.Any(claim => claim is { Proven: false, IsTooSmall: true });

    public static Trial Of(KnownCase known, CancellationToken cancellation = default)
    {
        var problem = CaseFile.Parse(known.Text, "case.toml").Problem;
        var run = AdaptiveLoop.Run(problem, new RunOptions { Threads = 1, Cancellation = cancellation });
        if (run.Levels is not [.., { Continuation: 1 } last])
            return new Trial(run, []);

        List<Claim> claims = [];
        foreach (var (name, answer) in known.Answers)
        {
            var result = run.Quantity(name);
            double? tolerance = problem.Quantities.Single(quantity => quantity.Name == name).Tolerance;
            claims.Add(new Claim(name, result.Error, result.Proven, tolerance, Math.Abs(result.Value - answer.Value), answer.Uncertainty));
        }

        if (problem.Adapt?.Tolerance is { } relative && last.Error is { VelocityH1: var error })
        {
            claims.Add(new Claim("H1 error", last.Bound?.Velocity ?? last.Estimate?.Value, last.Bound is not null,
                relative * last.VelocityNorm, error, NormQuadrature * error + NormRounding * last.VelocityNorm));
        }

        return new Trial(run, claims);
    }

    public override string ToString()
    {
        var last = Run.Levels is [.., var level] ? level : null;
        return $"{string.Join("; ", Claims)}; {Run.Status} after {Run.Levels.Count} levels, degree {last?.Degree}, "
            + $"{last?.Unknowns} unknowns {Run.Message}".TrimEnd();
    }
}
