using Stokesmith.Algebra;

namespace Stokesmith.Iterations;

/// <summary>
/// Newton's method, damped by Deuflhard's test: a step δ is accepted if the next correction from the same Jacobian is shorter.
/// That needs no scaling of the equations, so it behaves alike in all units.
/// </summary>
/// <param name="reuse">Whether to go on with a factorisation, accelerated by Anderson's method, as long as it contracts well.</param>
internal sealed class NewtonIteration(INonlinearSystem system, bool reuse, StepCounter steps)
{
    // A step with old factors costs about a fifth of one with new factors.
    private const double GoodContraction = 0.4;

    // Increments below this fraction of the velocity that do not contract are rounding.
    private const double Noise = 1e-8;

    private double? factorisedBlend;

    /// <summary>The factorisations of the last <see cref="Converge"/>.</summary>
    public int Factorisations { get; private set; }

    /// <summary>Null if a step needs more damping than <paramref name="leastDamping"/>, or the steps run out.</summary>
    public Iterate? Converge(double[] start, double blend, StoppingRule stop, double leastDamping, int maxFactorisations)
    {
        var point = new Point(start, system.Residual(start, blend));
        Factorisations = 0;
        if (reuse && factorisedBlend == blend && Reuse(ref point, Correct(point, false), new AndersonMixer(8), blend, stop) is { } polished)
            return polished;

        while (Factorisations++ < maxFactorisations && !steps.Exhausted)
        {
            factorisedBlend = null;
            system.Factorise(point.State, blend, Linearisation.Newton);
            factorisedBlend = blend;
            var step = Correct(point, refine: true);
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
                (next, simplified) = Try(Iterate.Combine(point.State, -damping, step.Vector), blend);
            }

            point = next;
            if (!reuse || damping < 1 || simplified.Norm > GoodContraction * step.Norm)
                continue;
            var mixer = new AndersonMixer(8);
            mixer.Next(iterate.State, step.Vector, step.Metric);
            if (Reuse(ref point, simplified, mixer, blend, stop) is { } converged)
                return converged;
        }

        return null;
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
        var point = new Point(state, system.Residual(state, blend));
        return (point, double.IsFinite(Vectors.Dot(point.Residual, point.Residual)) ? Correct(point, refine: false) : new([], [], double.NaN));
    }

    private Correction Correct(Point point, bool refine)
    {
        double[] vector = system.Solve(point.Residual, refine), metric = system.Metric(vector);
        return new Correction(vector, metric, Math.Sqrt(Math.Abs(Vectors.Dot(vector, metric))));
    }

    private sealed record Point(double[] State, double[] Residual);

    private sealed record Correction(double[] Vector, double[] Metric, double Norm)
    {
        public Iterate From(Point point, double blend) => new(Iterate.Combine(point.State, -1, Vector), point.State, Norm, blend);
    }
}
