using Stokesmith.Elements.Systems;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;

namespace Stokesmith.Schemes.Primal;

/// <summary>Where a state keeps the pressure's jump across each periodic pair: a found one with its rate, a given one last.</summary>
internal sealed class PeriodicJumps(FlowProblem problem)
{
    private readonly BoundaryCondition[] pairs = [.. problem.Boundaries.Where(condition => condition.Partner is not null)];

    /// <summary>The given jumps, in the order in which they end a state.</summary>
    public double[] Given => field ??= GivenAt(0);

    public double[] GivenAt(double time) => [.. pairs.Where(pair => pair.FlowRate is null).Select(pair => pair.Pressure.At(default, time))];

    public PressureLift? LiftOf(Space pressure)
    {
        int next = problem.Rates.Count;
        int[] slots = Array.ConvertAll(pairs, pair => pair.FlowRate is null ? next++ : problem.RateOf(pair));
        return pairs.Length == 0 ? null : new(pressure, slots) { GivenCount = Given.Length };
    }
}
