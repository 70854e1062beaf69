using Stokesmith.Elements.Values;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Checks;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Fluxes;
using Stokesmith.Flows.Inlets;
using Stokesmith.Flows.Motions;
using Stokesmith.Flows.Plane;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Runtime;

namespace Stokesmith.Flows;

/// <summary>Puts a problem on its domain: meshes that, finds the boundaries that the problem names, and checks the whole.</summary>
internal static class ProblemBuilder
{
    /// <summary>The key of faults that follow from all boundary conditions together.</summary>
    public const string AllBoundaries = "boundary";

    /// <summary>
    /// The problem, which may be solved only if nothing was added to <paramref name="faults"/>; null if there is no mesh.
    /// </summary>
    public static FlowProblem? Build(FlowDescription description, IDomain? domain, IReadOnlyList<BoundaryShape> shapes, List<Fault> faults)
    {
        if (description.Frame is { IsRound: true, Axis: var axis })
            description = description with { Frame = Frame.Round(axis, hasSwirl: description.Drives.Any(data => !data.Z.IsZero)) };

        faults.AddRange([.. SettingChecks.Faults(description), .. TimeChecks.Faults(description)]);
        if (domain is null || InnerWalls.Place(description, domain, shapes, faults) is not { } meshed)
            return null;

        List<string> warnings = [.. meshed.Warnings];
        var problem = new NameChecks(faults, warnings).OnMesh(meshed);
        problem = problem with { Quantities = [.. problem.Quantities.Select(new FieldChecks(problem, faults, warnings).Check)] };
        faults.AddRange(
            [.. DataChecks.Faults(problem), .. BoundaryChecks.Conflicts(problem), .. BoundaryChecks.CurvedPressureInlets(problem)]);

        // A faulty field gives way to a constant, so that the checks that remain can run.
        problem = faults.Exists(fault => fault.Key?.StartsWith(ViscosityField.Key, StringComparison.Ordinal) == true)
            ? problem with { Fluid = problem.Fluid with { Field = null } }
            : TypicalCoefficients.WithViscosity(problem);
        if (problem.Frame.IsRound)
            new AxisChecks(problem, faults, warnings).Check();

        // With a boundary missing or undefined, or a faulty depth, what follows would only be its consequence.
        bool IsSound() =>
            !faults.Exists(fault => fault.Key == "domain.depth" || fault.Key?.Split('.')[0] is "boundary" or "exact" or "flow");
        if (IsSound())
            problem = InletVelocities.Find(problem, faults, warnings);
        if (problem.Time is not null && faults.Count == 0)
            DataInTime.Check(problem, faults, warnings);
        if (IsSound() && (problem.Time is null || faults.Count == 0))
        {
            // The reaction has been checked as written, and all that follows sees the drag of the plates in it.
            problem = ShallowFlow.Average(problem, warnings);
            problem = TypicalCoefficients.WithSpeed(problem);
            problem = problem.Time is null ? FreeMotions.Find(problem, faults, warnings) : problem;
            warnings.AddRange(LikelyMistakes.WeightOnOutlets(problem));
            problem = problem.Time is null ? FluxBalance.Correct(problem, faults, warnings) : DataInTime.Balance(problem, faults, warnings);
        }

        problem = faults.Count == 0 ? domain.Audit(problem, warnings) : problem;
        return problem with { Warnings = warnings };
    }

    /// <summary>What the function makes; null if it meets faults, which are added to the others.</summary>
    public static T? Attempt<T>(List<Fault> faults, Func<T?> make)
        where T : class
    {
        try
        {
            return make();
        }
        catch (InputException exception)
        {
            faults.AddRange(exception.Faults);
            return null;
        }
    }
}
