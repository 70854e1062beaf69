using Stokesmith.Flows.Boundaries;
using Stokesmith.Meshes;

namespace Stokesmith.Flows.Fluids;

/// <summary>Finds the typical values from which iterations start, and by which tolerances are freed of units.</summary>
internal static class TypicalCoefficients
{
    /// <summary>The problem with the mean of a viscosity that varies. A table whose values all agree is a constant.</summary>
    public static FlowProblem WithViscosity(FlowProblem problem) => problem.Fluid switch
    {
        { Field: null } => problem,
        { Field.Values.ConstantValue: { } constant } fluid => problem with { Fluid = new Fluid(constant, fluid.Density) },
        var fluid => problem with
        {
            Fluid = fluid with { Viscosity = fluid.Field.MeanOver(problem.Mesh, Enumerable.Range(0, problem.Mesh.CellCount)) },
        },
    };

    /// <summary>
    /// The problem with the typical speed of its quadratic drag: the largest that is given, or that at which this drag alone would balance
    /// the force and the pressures. Where another resistance prevails, that is too high, but then the drag matters little.
    /// </summary>
    public static FlowProblem WithSpeed(FlowProblem problem)
    {
        if (problem.QuadraticDrag is not { } drag)
            return problem;
        var mesh = problem.Mesh;
        double beta = 0, force = 0, volume = mesh.TotalMeasure(), length = mesh.Diameter();
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var centre = mesh.Position(cell, mesh.Reference.Centroid);
            beta += mesh.Measure(cell) / volume * double.MaxNumber(0, drag.Coefficient.In(mesh, cell).Unchecked(centre));
            force += mesh.Measure(cell) / volume * problem.Force.At(centre).Length;
        }

        var (given, stress) = OnBoundary(problem);
        double driven = Math.Sqrt((force + stress / length) / beta), creeping = problem.Fluid.Viscosity / (beta * length * length);
        double speed = given > 0 ? Math.Max(given, double.IsFinite(driven) ? driven : 0) : driven > 0 ? driven : creeping;
        return problem with { QuadraticDrag = drag with { TypicalSpeed = double.IsNormal(speed) ? speed : 1 } };
    }

    // The largest speed that a velocity or a rate gives, and the largest difference of the given stresses.
    private static (double Speed, double Stress) OnBoundary(FlowProblem problem)
    {
        var mesh = problem.Mesh;
        double speed = 0, traction = 0;
        List<double> pressures = [];
        foreach (var sides in BoundarySide.All(problem, mesh).GroupBy(side => side.Condition))
        {
            var condition = sides.Key;
            double area = sides.Sum(side => mesh.FacetMeasure(side.Facet) * problem.Frame.Girth(mesh.FacetCentre(side.Facet)));
            speed = condition.FlowRate is { } rate ? Math.Max(speed, Math.Abs(rate) / (area * (problem.Depth ?? 1))) : speed;
            foreach (var point in sides.SelectMany(side => side.InnerLattice(3)))
            {
                speed = Math.Max(speed, condition.Velocity.At(point).Length);
                traction = Math.Max(traction, condition.Traction.At(point).Length);
                if (condition.HasGivenPressure || condition.Kind == BoundaryKind.Periodic)
                    pressures.Add(condition.Pressure.At(point));
            }
        }

        return (speed, traction + (pressures.Count > 0 ? pressures.Max() - pressures.Min() : 0));
    }
}
