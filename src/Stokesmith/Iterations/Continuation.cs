namespace Stokesmith.Iterations;

/// <summary>
/// Follows the solution as the blend grows to 1, by factors that widen after an easy solve and narrow after a failed one.
/// </summary>
internal sealed class Continuation(INonlinearSystem system, NewtonIteration newton, StepCounter steps)
{
    private const double StageTolerance = 0.02;

    /// <summary>
    /// A solution at a blend below 1 only starts the next one, so its iteration stops much sooner than that of the problem itself.
    /// </summary>
    public static StoppingRule RuleAt(INonlinearSystem system, double blend, StoppingRule final) =>
        blend == 1 ? final : StoppingRules.Relative(system, StageTolerance);

    /// <summary>
    /// The furthest solution reached; its blend is below 1 if a factor under <paramref name="leastFactor"/> would be needed.
    /// </summary>
    /// <param name="from">A solution; at blend 0, the linear one.</param>
    public Iterate Follow(Iterate from, StoppingRule stop, double leastFactor)
    {
        double factor = 2.5, blend = from.Blend > 0 ? from.Blend * factor : system.FirstBlend(from.State);
        Iterate reached = from, before = from;
        while (!steps.Exhausted)
        {
            // A blend that is nearly 1 is raised to 1, because the small step that would remain is not worth a factorisation.
            blend = blend * Math.Pow(factor, 0.2) >= 1 ? 1 : blend;
            double[] start = before.Blend < reached.Blend ? system.Predict(before, reached, blend) : reached.State;
            var stage = newton.Converge(start, blend, RuleAt(system, blend, stop), leastDamping: 0.25, maxFactorisations: 10);
            if (stage is { Blend: 1 })
                return stage;
            if (stage is not null)
            {
                factor = newton.Factorisations <= 2 ? Math.Min(4, Math.Pow(factor, 1.5)) : factor;
                before = reached;
                reached = stage;
                blend = blend * factor;
            }
            else if (reached.Blend == 0)
            {
                blend /= 4;
                if (blend < 1e-12)
                    break;
            }
            else
            {
                factor = Math.Sqrt(blend / reached.Blend);
                if (factor < leastFactor)
                    break;
                blend = reached.Blend * factor;
            }
        }

        return reached;
    }
}
