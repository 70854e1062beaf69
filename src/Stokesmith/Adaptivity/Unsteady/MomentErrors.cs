using Stokesmith.Adaptivity.Studies;
using Stokesmith.Algebra.Kernels;
using Stokesmith.Estimators;
using Stokesmith.Estimators.Data;
using Stokesmith.Estimators.Enriched;
using Stokesmith.Flows.Settings;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Iterations;
using Stokesmith.Meshes;
using Stokesmith.Methods;
using Stokesmith.Schemes;
using Stokesmith.Schemes.Primal;

namespace Stokesmith.Adaptivity.Unsteady;

/// <summary>
/// The error in space that a flow has made shortly before a moment. For any s, a state with the rate u̇ solves the steady equations with
/// ρ(su − h) added, where h = su − u̇. The steady estimator of that problem sees what was made within about the time 1/s, with its guards
/// for chance, corners, layers and data, and says in which cells.
/// </summary>
/// <param name="Assessment">Null without an estimator.</param>
/// <param name="Factors">Each cell's <see cref="Saturation"/>.</param>
internal sealed record MomentErrors(double Time, PrimalSolution Solution, Assessment? Assessment, LevelQuantities Quantities,
    double[] Factors)
{
    // A long memory may make the equations of an unstable flow singular, and is then shortened by this factor, a few times.
    private const double Shortening = 4;
    private const int MostAttempts = 3;

    /// <param name="shift">The s to try first.</param>
    public static MomentErrors Of(Schedule schedule, Mesh mesh, int degree, Moment moment, double shift)
    {
        var problem = schedule.Problem.At(moment.Time);
        var method = Method.Of(problem);
        using var holder = new SchemeHolder();
        var scheme = (PrimalScheme)holder.Hold(method.Discretise(mesh, degree));
        var solution = new PrimalSolution(scheme, Iterate.At(moment.State));
        var estimator = new DataAwareEstimator(
            new EnrichedEstimator(schedule.Singularities, method.CheapEstimator().Inner, method.ErrorShares, holder));
        Assessment? assessment = null;
        for (int attempt = 0; attempt < MostAttempts && assessment?.BetterFlow is null; attempt++, shift *= Shortening)
        {
            if (moment.Rate is { } rate)
            {
                var history = new double[scheme.Space.Size];
                Vectors.SetCombined(history, shift, moment.State, -1, rate);
                scheme.Background = new Stage(Blend: 1, moment.Time, shift, history);
            }

            assessment = problem.Method.Estimator == EstimatorKind.None ? null : estimator.Assess(solution);
        }

        double[] factors = assessment?.BetterFlow is PrimalField better ? Saturation.Factors(better, schedule.Singularities) : [];
        var quantities = new LevelQuantities(solution, assessment, previous: null, schedule.Singularities);
        return new(moment.Time, solution, assessment is null ? null : assessment with { BetterFlow = null }, quantities, factors);
    }

    /// <summary>The whole of an error with these shares, over the part of it that one more degree shows.</summary>
    public double Tail(double[] shares) =>
        Factors.Length == shares.Length && shares.Sum() is > 0 and var total ? Vectors.Dot(shares, Factors) / total : 1;
}
