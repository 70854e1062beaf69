using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fluids;
using Stokesmith.Flows.Unsteady;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Methods;
using Stokesmith.Runtime;
using Stokesmith.Schemes;

namespace Stokesmith.Adaptivity.Preparation;

/// <summary>
/// Finds the rate at which a viscosity law will be used, so that nothing depends on the units: from the given velocities if there are
/// any, and else from the stress of a Newtonian flow, which pressures and forces set whatever the viscosity is.
/// </summary>
internal static class TypicalFlow
{
    /// <exception cref="InputException">The law is not positive there.</exception>
    public static FlowProblem Calibrate(FlowProblem problem)
    {
        if (problem.Fluid.Law is not { } law)
            return problem;
        var peak = problem.AtPeak();
        double rate = FromVelocities(peak) ?? FromStress(peak, law) ?? FromInitial(problem) ?? 1;
        var fluid = Fluid.Of(law, problem.Fluid.Density, rate);
        if ((LawChecks.NotPositive(law, fluid.RestRate, fluid.RestRate) ?? LawChecks.NotPositive(law, rate, rate)) is { } defect)
            throw new InputException($"{defect}, which this flow meets", "fluid.viscosity");
        return problem with { Fluid = fluid };
    }

    // The rate is the largest speed over half the width of a channel that has the domain's area and perimeter.
    private static double? FromVelocities(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        var sides = BoundarySide.All(problem, problem.Mesh);

        // On an edge, every other point of this lattice is the middle of one of its quarters.
        static IEnumerable<Point> Samples(BoundarySide side) => side.InnerLattice(8).Where((_, i) => i % 2 == 0);
        double speed = sides.Max(side => Samples(side).Max(point => side.Condition.Velocity.At(point).Length));
        double rate = speed * sides.Sum(side => mesh.FacetMeasure(side.Facet)) / mesh.TotalMeasure();

        // A formula that vanishes on the boundary leaves rounding there, and a creeping wall says little if something else drives the flow.
        bool isDriven = !problem.Force.IsZero || problem.Rates.Count > 0
            || problem.Boundaries.Any(condition => !condition.Pressure.IsZero || !condition.Traction.IsZero);
        return speed > 0 && !isDriven ? rate : null;
    }

    private static double? FromInitial(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        var initial = problem.Time?.InitialVelocity ?? VectorData.Zero;
        double speed = Enumerable.Range(0, mesh.CellCount).Max(cell => initial.At(mesh.Position(cell, mesh.Reference.Centroid)).Length);
        return speed > 0 ? speed / ErrorModel.DomainLength(mesh) : null;
    }

    // With a reaction, a flow rate or a moving wall the stress does depend on the viscosity, so the two are brought to agree.
    private static double? FromStress(FlowProblem problem, ViscosityLaw law)
    {
        var mesh = problem.CoarserMesh?.Invoke(2) ?? problem.CoarserMesh?.Invoke(1) ?? problem.Mesh;
        bool once = problem.Reaction.IsZero && problem.QuadraticDrag is null && problem.Rates.Count == 0
            && problem.Boundaries.All(condition => condition.Velocity.IsZero);
        double? rate = null;
        for (int trial = 0; trial < (once ? 1 : 12); trial++)
        {
            double viscosity = law.At(rate ?? 1).Viscosity is > 0 and < double.PositiveInfinity and var given ? given : 1;
            var newtonian = problem with { Fluid = new Fluid(viscosity), Equations = Equations.Stokes };
            var method = Method.Of(newtonian);
            using var scheme = method.Discretise(mesh, method.LeastDegree);
            double met;
            try
            {
                var solution = Solution.Of(scheme);
                met = solution.VelocityNorm > solution.NegligibleNorm ? LawChecks.RatesOf(problem.Fluid, solution.Field).Mean : 0;
            }
            catch (Exception exception) when (exception is SolverException or MemoryBudgetException)
            {
                // The run itself will meet the same failure, and report it.
                return rate;
            }

            if (met == 0 || (rate is { } assumed && Math.Abs(Math.Log2(met / assumed)) < 1))
                return rate;
            rate = once ? LawChecks.RateAt(law, viscosity * met) : met;
        }

        return rate;
    }
}
