using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluxes;
using Stokesmith.Flows.Motions;
using Stokesmith.Runtime;
using static System.FormattableString;

namespace Stokesmith.Flows.Unsteady;

/// <summary>Holds the data of a flow in time to the checks of a steady flow, at many instants.</summary>
internal static class DataInTime
{
    private const int TriedInstants = 6, BalancedInstants = 96;

    // Data below this share of their peaks, as in the tail of a pulse, are too small to be integrated.
    private const double Faded = 1e-30;

    /// <summary>The faults that show only after the start, and those of the initial flow.</summary>
    public static void Check(FlowProblem problem, List<Fault> faults, List<string> warnings)
    {
        var time = problem.Time!;
        faults.AddRange(
            DataChecks.Faults(problem with { Force = time.InitialVelocity, Exact = null, Boundaries = [], ForceIsExact = false }));
        if (ProblemBuilder.Attempt(faults, () => Instants.Of(problem, new DataTimeline(problem))) is not { } instants)
            return;
        foreach (double instant in Some(instants, TriedInstants).Append(time.End ?? instants[^1]))
        {
            var steady = problem.At(instant);
            List<Fault> found = DataChecks.Faults(steady);
            if (found.Count == 0 && problem.Frame.IsRound)
                new AxisChecks(steady, found, []).Check();
            if (Report(found, instant, faults))
                return;
        }

        if (Instants.Pole(problem, instants) is { } pole)
            faults.Add(new Fault(Invariant($"the data grow without bound at t = {pole:G4}; limit them with min(…) or max(…)"), "time.end"));

        // Inertia holds a rigid motion in time, but a steady start would not be determined.
        if (time.Initial == InitialKind.Steady && FreeMotions.Find(problem.At(0), faults, []).FreeMotions.Count > 0)
            faults.Add(new Fault("nothing fixes the momentum of the steady flow; give the initial velocity instead", "time.initial"));
        foreach (var inlet in problem.Boundaries.Where(on => on is { Waveform: not null, Inflow.IsUniform: false }))
        {
            if (problem.Fluid.Law is not null || problem.QuadraticDrag is not null)
                warnings.Add(Invariant($"the profile of '{inlet.Name}' keeps the shape that is developed at {inlet.Inflow!.Amount:G6}"));
        }
    }

    /// <summary>
    /// The problem with its flow rates. No one factor could mend a mismatch that changes with time, so given velocities that vary must
    /// balance as they are written.
    /// </summary>
    public static FlowProblem Balance(FlowProblem problem, List<Fault> faults, List<string> warnings)
    {
        if (!problem.Boundaries.Any(condition => condition.Velocity.VariesInTime || condition.Waveform is not null))
            return FluxBalance.Correct(problem, faults, warnings);
        bool hasWarned = false;
        double[] all = Instants.Of(problem, new DataTimeline(problem)),
            strengths = Instants.Strengths(problem with { Force = VectorData.Zero }, all);
        foreach (double instant in Some([.. all.Where((_, i) => strengths[i] > Faded || i == 0 && strengths.Max() == 0)], BalancedInstants))
        {
            List<Fault> found = [];
            List<string> remarks = [];
            if (FluxBalance.Correct(problem.At(instant), found, remarks).HasFluxMismatch && found.Count == 0 && remarks.Count > 0)
                found.Add(new Fault($"{remarks[^1].Split(';')[0]}; velocities that vary in time must balance exactly",
                    ProblemBuilder.AllBoundaries));
            if (Report(found, instant, faults))
                break;
            warnings.AddRange(
                hasWarned ? [] : remarks.Select(remark => Invariant($"at t = {instant:G4}, and alike at other times, {remark}")));
            hasWarned |= remarks.Count > 0;
        }

        return ProblemBuilder.Attempt(faults, () => RateBalance.Settle(problem, [], [])) ?? problem;
    }

    private static IEnumerable<double> Some(double[] instants, int most) =>
        instants.Where((_, i) => i % ((instants.Length + most - 1) / most) == 0);

    private static bool Report(List<Fault> found, double instant, List<Fault> faults)
    {
        faults.AddRange(found.Select(fault => fault with { Cause = Invariant($"at t = {instant:G4}, {fault.Cause}") }));
        return found.Count > 0;
    }
}
