using Stokesmith.Algebra.Kernels;

namespace Stokesmith.Iterations;

/// <summary>Says whether the iteration may end with this iterate.</summary>
internal delegate bool StoppingRule(Iterate iterate);

/// <summary>When to stop iterating on one mesh. Every rule also holds once the increment is down to rounding.</summary>
internal static class StoppingRules
{
    private const double Converged = 1e-10;

    /// <summary>This rule is so tight that no reported digit depends on it.</summary>
    public static StoppingRule Tight(INonlinearSystem system) => Relative(system, Converged);

    public static StoppingRule Relative(INonlinearSystem system, double tolerance) =>
        iterate => iterate.Increment <= tolerance * system.TypicalNorm(iterate.State);

    /// <summary>The classical rule η_L ≤ tolerance.</summary>
    public static StoppingRule Increment(INonlinearSystem system, double tolerance) =>
        iterate => iterate.Increment <= tolerance || Relative(system, 1e-14)(iterate);

    /// <summary>
    /// This rule serves a mesh that is not the last. When the iteration starts from the previous mesh's solution, its first increment
    /// measures that mesh's discretisation error at no cost. Stopping at a fraction of it balances the two errors as η_L ≤ γ·η_D does, in
    /// any units.
    /// </summary>
    public static StoppingRule Loose(INonlinearSystem system) => OfFirstIncrement(system, 0.03, 0.01);

    /// <summary>
    /// The same for a mesh whose errors will come from an enriched solution, where steps are dear. Those errors include what the
    /// iteration leaves, and this rule keeps that a small part of them.
    /// </summary>
    public static StoppingRule BelowEstimate(INonlinearSystem system) => OfFirstIncrement(system, 3e-3, 1e-4);

    /// <summary>η_L ≤ γ·η_D, given η_D on each cell.</summary>
    public static StoppingRule Balanced(INonlinearSystem system, double gamma, Func<Iterate, double[]> discretisation) =>
        iterate => iterate.Increment <= gamma * Vectors.Norm(discretisation(iterate)) || Tight(system)(iterate);

    /// <summary>η_L,K ≤ γ·η_D,K on every cell. The whole increment may also hold a uniform step, which no cell's seminorm shows.</summary>
    public static StoppingRule BalancedLocally(INonlinearSystem system, double gamma, Func<Iterate, double[]> discretisation) => iterate =>
        Tight(system)(iterate)
        || (discretisation(iterate) is var errors && iterate.Increment <= gamma * Vectors.Norm(errors)
            && system.CellNorms(iterate.Step()).Zip(errors).All(cell => cell.First <= gamma * cell.Second));

    private static StoppingRule OfFirstIncrement(INonlinearSystem system, double share, double shareOfNorm)
    {
        double? target = null;
        return iterate =>
        {
            target ??= Math.Min(share * iterate.Increment, shareOfNorm * system.TypicalNorm(iterate.State));
            return iterate.Increment <= target || Tight(system)(iterate);
        };
    }
}
