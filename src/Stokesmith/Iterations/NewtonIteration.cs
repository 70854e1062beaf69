using Stokesmith.Algebra;
using Stokesmith.Runtime;

namespace Stokesmith.Iterations;

/// <summary>
/// Newton's method, damped by Deuflhard's test: a step δ is accepted if the next correction from the same Jacobian is shorter.
/// That needs no scaling of the equations, so it behaves alike in all units. With a viscosity law the primal-dual variant takes over: at
/// once if factors are reused, and otherwise when the plain method fails.
/// </summary>
/// <param name="reuse">Whether to go on with a factorisation, accelerated by Anderson's method, as long as it contracts well.</param>
internal sealed class NewtonIteration(INonlinearSystem system, bool reuse, StepCounter steps)
{
    // A step with old factors costs about a fifth of one with new factors.
    private const double GoodContraction = 0.4;

    // Increments below this fraction of the velocity that do not contract are rounding.
    private const double Noise = 1e-8;

    // The primal-dual iteration gives up after this many steps that are no shorter than an earlier one.
    private const int MostStalledSteps = 12;
    private const double ShortestStep = 1e-10;

    private double? factorisedBlend;

    /// <summary>The factorisations of the last <see cref="Converge"/>.</summary>
    public int Factorisations { get; private set; }

    /// <summary>Null if a step needs more damping than <paramref name="leastDamping"/>, or the steps run out.</summary>
    public Iterate? Converge(double[] start, double blend, StoppingRule stop, double leastDamping, int maxFactorisations)
    {
        var point = At(start, blend);
        Factorisations = 0;
        if (!point.IsFinite)
            return null;
        bool canReuse = reuse && factorisedBlend == blend && system.HasFactors;
        if (canReuse && Reuse(ref point, Correct(point, false), new AndersonMixer(8), blend, stop) is { } polished)
            return polished;
        if (!system.HasLaw)
            return ConvergeDamped(point, blend, stop, leastDamping, maxFactorisations);
        try
        {
            return (reuse ? null : ConvergeDamped(point, blend, stop, leastDamping, maxFactorisations))
                ?? ConvergePrimalDual(point, blend, stop);
        }
        catch (SolverException)
        {
            // A law that is not monotone makes Jacobians singular, which says no more than that this start has failed.
            return null;
        }
    }

    private Iterate? ConvergeDamped(Point point, double blend, StoppingRule stop, double leastDamping, int maxFactorisations)
    {
        while (Factorisations++ < maxFactorisations && !steps.Exhausted)
        {
            var step = Step(point, blend, Linearisation.Newton);
            var iterate = steps.Record(step.From(point, blend));
            if (stop(iterate))
                return iterate;

            double damping = 1;
            var (next, simplified) = Try(iterate.State, blend);
            if (!(simplified.Norm < 0.5 * step.Norm) && step.Norm <= Noise * system.Magnitude(point.State))
                return iterate;
            while (!(simplified.Norm <= (1 - damping / 4) * step.Norm))
            {
                if ((damping /= 2) < leastDamping)
                    return null;
                (next, simplified) = Try(LongVectors.Combine(point.State, -damping, step.Vector), blend);
            }

            point = next;
            if (damping == 1 && GoOn(ref point, iterate, step, simplified, stop) is { } converged)
                return converged;
        }

        return null;
    }

    // A law's stiffness changes by orders within a step, which fails Deuflhard's test on steps that do well. So a step δ also passes
    // if the work δ·R along it has not turned far; without convection that is the slope of an energy, and has no units either.
    private Iterate? ConvergePrimalDual(Point point, double blend, StoppingRule stop)
    {
        var (taken, shortest, stalled) = (0.0, double.PositiveInfinity, 0);
        while (stalled < MostStalledSteps && !steps.Exhausted)
        {
            Factorisations++;
            system.StepTaken = taken;
            var step = Step(point, blend, Linearisation.PrimalDual);
            var iterate = steps.Record(step.From(point, blend));
            if (stop(iterate))
                return iterate;

            double work = LongVectors.Dot(step.Vector, point.Residual);
            var (next, simplified) = Try(iterate.State, blend);
            (shortest, stalled) = step.Norm < 0.9 * shortest ? (step.Norm, 0) : (shortest, stalled + 1);
            if (stalled > 1 && step.Norm <= Noise * system.Magnitude(point.State))
                return iterate;
            taken = 1;
            while (!(simplified.Norm <= 0.75 * step.Norm)
                && LongVectors.Dot(step.Vector, next.Residual) / work is not (>= -0.75 and <= 1.5))
            {
                if ((taken /= 2) < ShortestStep)
                    return null;
                next = At(LongVectors.Combine(point.State, -taken, step.Vector), blend);
            }

            point = next;
            if (taken == 1 && GoOn(ref point, iterate, step, simplified, stop) is { } converged)
                return converged;
        }

        return null;
    }

    private Correction Step(Point point, double blend, Linearisation linearisation)
    {
        // The linear solver tests its first factors itself, and an iteration that reuses them refines anyway.
        bool refine = !reuse || steps.Count > 0;
        factorisedBlend = null;
        system.Factorise(point.State, blend, linearisation);
        factorisedBlend = blend;
        return Correct(point, refine);
    }

    // After a full step, with the same factors if they contract well.
    private Iterate? GoOn(ref Point point, Iterate iterate, Correction step, Correction simplified, StoppingRule stop)
    {
        if (!reuse || !(simplified.Norm <= GoodContraction * step.Norm))
            return null;
        var mixer = new AndersonMixer(8);
        mixer.Next(iterate.State, step.Vector, step.Metric);
        return Reuse(ref point, simplified, mixer, iterate.Blend, stop);
    }

    // Leaves the best point reached if it gives up.
    private Iterate? Reuse(ref Point point, Correction correction, AndersonMixer mixer, double blend, StoppingRule stop)
    {
        for (double earlier = correction.Norm / GoodContraction; !steps.Exhausted;)
        {
            var iterate = steps.Record(correction.From(point, blend));
            if (stop(iterate))
                return iterate;
            var (next, following) = Try(mixer.Next(iterate.State, correction.Vector, correction.Metric), blend);
            if (!(following.Norm < correction.Norm))
                return null;
            point = next;
            if (following.Norm > GoodContraction * GoodContraction * earlier)
                return null;
            (earlier, correction) = (correction.Norm, following);
        }

        return null;
    }

    private (Point, Correction) Try(double[] state, double blend)
    {
        var point = At(state, blend);
        return (point, point.IsFinite ? Correct(point, refine: false) : new([], [], double.NaN));
    }

    private Point At(double[] state, double blend) => new(state, system.Residual(state, blend));

    private Correction Correct(Point point, bool refine)
    {
        double[] vector = system.Solve(point.Residual, refine), metric = system.Metric(vector);
        return new Correction(vector, metric, Math.Sqrt(Math.Abs(LongVectors.Dot(vector, metric))));
    }

    private sealed record Point(double[] State, double[] Residual)
    {
        public bool IsFinite => double.IsFinite(LongVectors.Dot(Residual, Residual));
    }

    private sealed record Correction(double[] Vector, double[] Metric, double Norm)
    {
        public Iterate From(Point point, double blend) => new(LongVectors.Combine(point.State, -1, Vector), point.State, Norm, blend);
    }
}
