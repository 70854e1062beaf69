using Stokesmith.Algebra.Kernels;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Iterations;

/// <summary>
/// Oseen steps u = G(w). Picard takes u as the next w, the averaged iteration (u + w)/2, and Anderson the best combination of the last ten.
/// </summary>
internal sealed class FixedPointIteration(INonlinearSystem system, IterationKind kind, StepCounter steps)
{
    private const int AndersonDepth = 10;

    /// <summary>Iterates until the rule holds. Returns null if the steps run out or the iterates blow up.</summary>
    public Iterate? Converge(double[] start, double blend, StoppingRule stop)
    {
        var mixer = new AndersonMixer(AndersonDepth);
        double limit = 1e12 * system.TypicalNorm(start);
        for (double[] w = start; !steps.Exhausted;)
        {
            double[] residual = system.Residual(w, blend);
            if (!double.IsFinite(Vectors.MaxAbs(residual)))
                return null;
            system.Factorise(w, blend, Linearisation.Picard);
            double[] correction = system.Solve(residual, refine: !system.IsIterative), metric = system.Metric(correction);
            double increment = Math.Sqrt(Math.Abs(Vectors.Dot(correction, metric)));
            var iterate = steps.Record(new Iterate(LongVectors.Combine(w, -1, correction), w, increment, blend));
            if (!double.IsFinite(increment) || (limit > 0 && increment > limit))
                return null;
            if (stop(iterate))
                return iterate;
            w = kind switch
            {
                IterationKind.Averaged => LongVectors.Combine(w, -0.5, correction),
                IterationKind.Anderson => mixer.Next(iterate.State, correction, metric),
                _ => iterate.State,
            };
        }

        return null;
    }
}
