using Stokesmith.Algebra.Kernels;
using Stokesmith.Runtime;

namespace Stokesmith.Iterations;

/// <summary>
/// Newton's method, damped by Deuflhard's test: a step δ is accepted if the next correction from the same Jacobian is shorter.
/// That needs no scaling of the equations, so it behaves alike in all units. With a viscosity law the primal-dual variant takes over: at
/// once if factors are reused, and otherwise when the plain method fails.
/// </summary>
/// <remarks>
/// With an iterative linear solver every step takes a new Jacobian and solves only roughly. A step that reduces the residual well is
/// then accepted without the test, which would cost as much as the next step.
/// </remarks>
/// <param name="reuse">Whether to go on with a factorisation, accelerated by Anderson's method, as long as it contracts well.</param>
internal sealed class NewtonIteration(INonlinearSystem system, bool reuse, StepCounter steps)
{
    // Old factors are kept while each correction is at most this fraction of the one before. That slow rate is worth accepting, since a
    // step with old factors costs only about a fifth of one with new factors.
    private const double GoodContraction = 0.4;

    // A rough step that leaves at most this fraction of the residual needs no further test.
    private const double GoodReduction = 0.3;

    // Increments below this fraction of the velocity that do not contract are rounding.
    private const double Noise = 1e-8;

    // The primal-dual iteration gives up after this many steps that are no shorter than an earlier one.
    private const int MostStalledSteps = 12;
    private const double ShortestStep = 1e-10;
    private const int AndersonDepth = 8;

    private double? factorisedBlend;

    /// <summary>The factorisations of the last <see cref="Converge"/>.</summary>
    public int Factorisations { get; private set; }

    /// <summary>The failure of the linear solver that ended the last <see cref="Converge"/>, if one did.</summary>
    public StalledSolveException? Stall { get; private set; }

    /// <summary>
    /// Iterates until the rule holds. Returns null if a step needs more damping than <paramref name="leastDamping"/>, or the steps run out.
    /// </summary>
    public Iterate? Converge(double[] start, double blend, StoppingRule stop, double leastDamping, int maxFactorisations)
    {
        var trial = At(start, blend);
        Factorisations = 0;
        Stall = null;
        if (!trial.IsFinite)
            return null;
        bool canReuse = reuse && !system.IsIterative && factorisedBlend == blend && system.HasFactors;
        if (canReuse && Reuse(ref trial, Correct(trial, refine: false), new AndersonMixer(AndersonDepth), blend, stop) is { } polished)
            return polished;
        try
        {
            if (!system.HasLaw)
                return ConvergeDamped(trial, blend, stop, leastDamping, maxFactorisations);
            return (reuse ? null : ConvergeDamped(trial, blend, stop, leastDamping, maxFactorisations))
                ?? ConvergePrimalDual(trial, blend, stop);
        }
        catch (StalledSolveException stall) when (!system.IsLinear)
        {
            // The Jacobian of a poor start, or of a flow that is too fast for its mesh, may be beyond the iteration. Another may not be.
            Stall = stall;
            return null;
        }
        catch (SolverException) when (system.HasLaw)
        {
            // A law that is not monotone makes Jacobians singular, which says no more than that this start has failed.
            return null;
        }
    }

    private Iterate? ConvergeDamped(Trial trial, double blend, StoppingRule stop, double leastDamping, int maxFactorisations)
    {
        while (Factorisations++ < maxFactorisations && !steps.Exhausted)
        {
            var step = Step(trial, blend, Linearisation.Newton);
            var iterate = steps.Record(step.From(trial, blend));
            if (stop(iterate))
                return iterate;

            var next = At(iterate.State, blend);
            if (IsWellReduced(trial, next))
            {
                Factorisations--;
                trial = next;
                continue;
            }

            double damping = 1;
            var simplified = Simplified(next);
            if (!(simplified.Norm < 0.5 * step.Norm) && step.Norm <= Noise * system.TypicalNorm(trial.State))
                return iterate;
            while (!(simplified.Norm <= (1 - damping / 4) * step.Norm))
            {
                if ((damping /= 2) < leastDamping)
                    return null;
                (next, simplified) = Try(LongVectors.Combine(trial.State, -damping, step.Vector), blend);
            }

            trial = next;
            if (damping == 1 && ReuseAfter(ref trial, iterate, step, simplified, stop) is { } converged)
                return converged;
        }

        return null;
    }

    // A law's stiffness changes by orders within a step, which fails Deuflhard's test on steps that do well. So a step δ also passes
    // if the work δ·R along it has not turned far; without convection that is the slope of an energy, and has no units either.
    private Iterate? ConvergePrimalDual(Trial trial, double blend, StoppingRule stop)
    {
        var taken = 0.0;
        var shortest = double.PositiveInfinity;
        var stalled = 0;
        double speed = system.TypicalNorm(trial.State);
        while (stalled < MostStalledSteps && !steps.Exhausted)
        {
            Factorisations++;
            var step = Step(trial, blend, Linearisation.PrimalDual(taken));
            var iterate = steps.Record(step.From(trial, blend));
            if (stop(iterate))
                return iterate;

            double work = LongVectors.Dot(step.Vector, trial.Residual);
            var next = At(iterate.State, blend);
            bool isWellReduced = IsWellReduced(trial, next);
            var simplified = isWellReduced ? new([], [], 0) : Simplified(next);
            Factorisations -= isWellReduced ? 1 : 0;

            // While a fluid yields, its speed and the steps grow by orders. Earlier steps are then no measure of progress.
            if (system.TypicalNorm(trial.State) is var reached && reached > 2 * speed)
            {
                speed = reached;
                shortest = double.PositiveInfinity;
            }

            (shortest, stalled) = step.Norm < 0.9 * shortest ? (step.Norm, 0) : (shortest, stalled + 1);
            if (stalled > 1 && step.Norm <= Noise * system.TypicalNorm(trial.State))
                return iterate;
            taken = 1;
            bool WorkHolds(Trial end) => LongVectors.Dot(step.Vector, end.Residual) / work is >= -0.75 and <= 1.5;
            while (!(simplified.Norm <= 0.75 * step.Norm || WorkHolds(next)))
            {
                // A step mostly fails just before its end, where a rate passes zero. So it is shortened gently at first.
                taken = taken > 0.6 ? 1.6 * taken - 0.7 : taken / 2;
                if (taken < ShortestStep)
                    return null;
                next = At(LongVectors.Combine(trial.State, -taken, step.Vector), blend);
            }

            trial = next;
            if (taken == 1 && ReuseAfter(ref trial, iterate, step, simplified, stop) is { } converged)
                return converged;
        }

        return null;
    }

    private Correction Step(Trial trial, double blend, Linearisation linearisation)
    {
        // The linear solver tests its first factors itself, and an iteration that reuses them refines anyway.
        bool refine = !reuse || steps.Count > 0;
        factorisedBlend = null;
        system.Factorise(trial.State, blend, linearisation);
        factorisedBlend = blend;
        return Correct(trial, refine && !system.IsIterative);
    }

    // After a full step, this goes on with the same factors if they reduce the correction well.
    private Iterate? ReuseAfter(ref Trial trial, Iterate iterate, Correction step, Correction simplified, StoppingRule stop)
    {
        if (!reuse || system.IsIterative || !(simplified.Norm <= GoodContraction * step.Norm))
            return null;
        var mixer = new AndersonMixer(AndersonDepth);
        mixer.Next(iterate.State, step.Vector, step.Metric);
        return Reuse(ref trial, simplified, mixer, iterate.Blend, stop);
    }

    // If this gives up, it returns null and leaves the best trial that it reached.
    private Iterate? Reuse(ref Trial trial, Correction correction, AndersonMixer mixer, double blend, StoppingRule stop)
    {
        for (double earlier = correction.Norm / GoodContraction; !steps.Exhausted;)
        {
            var iterate = steps.Record(correction.From(trial, blend));
            if (stop(iterate))
                return iterate;
            var (next, following) = Try(mixer.Next(iterate.State, correction.Vector, correction.Metric), blend);
            if (!(following.Norm < correction.Norm))
                return null;
            trial = next;
            if (following.Norm > GoodContraction * GoodContraction * earlier)
                return null;
            earlier = correction.Norm;
            correction = following;
        }

        return null;
    }

    private (Trial, Correction) Try(double[] state, double blend)
    {
        var trial = At(state, blend);
        return (trial, Simplified(trial));
    }

    private Correction Simplified(Trial trial) => trial.IsFinite ? Correct(trial, refine: false) : new([], [], double.NaN);

    private bool IsWellReduced(Trial before, Trial after) =>
        system.IsIterative && system.ResidualNorm(after.Residual) < GoodReduction * system.ResidualNorm(before.Residual);

    private Trial At(double[] state, double blend) => new(state, system.Residual(state, blend));

    private Correction Correct(Trial trial, bool refine)
    {
        double[] vector = system.Solve(trial.Residual, refine), metric = system.Metric(vector);
        return new Correction(vector, metric, Math.Sqrt(Math.Abs(LongVectors.Dot(vector, metric))));
    }

    /// <summary>A state with its residual.</summary>
    private sealed record Trial(double[] State, double[] Residual)
    {
        public bool IsFinite => double.IsFinite(LongVectors.Dot(Residual, Residual));
    }

    private sealed record Correction(double[] Vector, double[] Metric, double Norm)
    {
        public Iterate From(Trial trial, double blend) => new(LongVectors.Combine(trial.State, -1, Vector), trial.State, Norm, blend);
    }
}
