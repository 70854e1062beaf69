using Stokesmith.Flows.Boundaries;
using Stokesmith.Meshes;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Fluxes;

/// <summary>
/// Turns the outlets' flow rates into equations. In a part of the domain where no opening has a given pressure, the rates and the given
/// velocities must balance. The largest rate then follows from the others, and takes up a mismatch that typing explains.
/// </summary>
internal static class RateBalance
{
    // As for given velocities, a mismatch of up to this fraction of the flux that passes comes from constants with few digits.
    private const double Typing = 1e-3;

    // Up to this fraction it is rounding, and no reason to speak.
    private const double Rounding = 1e-9;

    private const string Scattered = "this outlet lies in separate parts of the domain; give each part's outlet its own name and rate";

    /// <summary>The problem with a <see cref="GivenRate"/> for each periodic pair and each outlet that has a flow rate.</summary>
    /// <exception cref="InputException">A given velocity is not a number somewhere.</exception>
    public static FlowProblem Settle(FlowProblem problem, List<Fault> faults, List<string> warnings)
    {
        if (problem.Boundaries.All(condition => condition.FlowRate is null))
            return problem;
        var parts = new Connectivity(problem.Mesh);
        GivenRate RateOf(BoundaryCondition on) => new(on.Name, on.FlowRate!.Value / (problem.Depth ?? 1)) { Waveform = on.Waveform };
        var seen = new HashSet<string>();
        var rates = problem.Boundaries.Where(pair => pair is { Kind: BoundaryKind.Periodic, FlowRate: not null })
            .Select(pair => RateOf(pair) with { IsPeriodic = true }).ToList();
        foreach (var sides in BoundarySide.All(problem, problem.Mesh).GroupBy(side => parts.PartOfCell(side.Cell)))
        {
            var own = sides.Select(side => side.Condition).Where(HasRate).Distinct().OrderBy(outlet => outlet.Name, StringComparer.Ordinal)
                .Select(RateOf).ToList();
            faults.AddRange(own.Where(rate => !seen.Add(rate.Boundary)).Select(rate => new Fault(Scattered, KeyOf(rate))));
            if (own.Count > 0 && !sides.Any(side => side.Condition.HasGivenPressure))
            {
                int largest = own.IndexOf(own.MaxBy(rate => Math.Abs(rate.Rate))!);
                own[largest] = own[largest] with { IsImplied = true };
                Check(problem, [.. sides], own, faults, warnings);
            }

            rates.AddRange(own);
        }

        return problem with { Rates = rates };
    }

    private static bool HasRate(BoundaryCondition condition) => condition is { Kind: BoundaryKind.Outlet, FlowRate: not null };

    private static string KeyOf(GivenRate rate) => $"boundary.{rate.Boundary}.flow_rate";

    private static void Check(FlowProblem problem, BoundarySide[] sides, List<GivenRate> rates, List<Fault> faults, List<string> warnings)
    {
        var moving = Array.FindAll(sides, side => !side.Condition.Velocity.IsZero);
        var quadrature = moving.Length > 0 ? IGivenFluxes.Through(moving, problem.Frame) : null;
        var points = quadrature?.Points ?? [];
        var fluxes = points.GroupBy(point => point.Side.Condition.Name, (name, own) => (Name: name, Flux: own.Sum(point => point.Flux)))
            .Concat(rates.Select(rate => (Name: rate.Boundary, Flux: rate.Rate)))
            .OrderBy(each => each.Name, StringComparer.Ordinal).ToList();
        double net = fluxes.Sum(each => each.Flux), passing = fluxes.Sum(each => Math.Abs(each.Flux)) / 2;
        double noise = Rounding * (passing + points.Sum(point => point.Speed)) + (quadrature?.Uncertainty ?? 0);
        if (Math.Abs(net) <= noise)
            return;

        var implied = rates.Single(rate => rate.IsImplied);
        double depth = problem.Depth ?? 1;
        var listed = fluxes.Select(each => Invariant($"{each.Name} {(Math.Abs(each.Flux) > noise ? depth * each.Flux : 0):G6}"));
        string cause = Invariant($"no opening has a given pressure, and the flow rates leave a net flux of {depth * Math.Abs(net):G6} ")
            + $"{(net < 0 ? "into" : "out of")} the fluid (outward fluxes: {string.Join(", ", listed)})";
        if (Math.Abs(net) > Typing * passing + noise)
        {
            faults.Add(new Fault($"{cause}; balance them, or give one outlet a pressure instead", KeyOf(implied)));
            return;
        }

        double balanced = depth * (implied.Rate - net);
        warnings.Add(Invariant($"{cause}; to balance them, the flow rate of {implied.Boundary} is taken as {balanced:G12}; ")
            + "values and errors are those of this corrected flow");
    }
}
