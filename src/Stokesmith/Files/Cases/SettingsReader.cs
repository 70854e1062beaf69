using Stokesmith.Flows.Settings;
using static Stokesmith.Files.Cases.CaseValues;

namespace Stokesmith.Files.Cases;

/// <summary>Reads <c>[method]</c>, <c>[nonlinear]</c> and <c>[adapt]</c>.</summary>
internal sealed class SettingsReader(CaseValues values)
{
    public MethodSettings Method(CaseNode? table) => new()
    {
        Scheme = Choice<SchemeKind>(table?["scheme"]) ?? default,
        Degree = table?["degree"]?.Text == "auto" ? null : values.Integer(table?["degree"]),
        Convection = Choice<ConvectionForm>(table?["convection"]) ?? default,
        Estimator = Choice<EstimatorKind>(table?["estimator"]) ?? default,
        APriori = Flag(table?["a_priori"]),
        LinearSolver = Choice<LinearSolverKind>(table?["linear_solver"]) ?? default,
        Enrich = Flag(table?["enrich"]),
        PressureDegree = values.Integer(table?["pressure_degree"]),
        Tau = Choice<TauVariant>(table?["tau"]) ?? default,
        VertexAverage = Choice<VertexAverage>(table?["vertex_average"]) ?? default,
    };

    public NonlinearSettings Nonlinear(CaseNode? table)
    {
        var defaults = new NonlinearSettings();
        var tolerance = values.Number(table?["tolerance"]);
        var gamma = values.Number(table?["gamma"]);
        return new NonlinearSettings
        {
            Iteration = Choice<IterationKind>(table?["iteration"]) ?? default,
            Stop = Choice<StopKind>(table?["stop"])
                ?? (tolerance is not null ? StopKind.Increment : gamma is not null ? StopKind.Balanced : default),
            Tolerance = tolerance ?? defaults.Tolerance,
            Gamma = gamma ?? defaults.Gamma,
            MaxSteps = values.Integer(table?["max_steps"]) ?? defaults.MaxSteps,
            Start = Choice<StartKind>(table?["start"]) ?? default,
        };
    }

    public AdaptSettings? Adapt(CaseNode? table) => table is null ? null : new()
    {
        Tolerance = values.Number(table["tolerance"]),
        AbsoluteTolerance = values.Number(table["absolute_tolerance"]),
        Marking = Choice<MarkingKind>(table["marking"]) ?? default,
        Theta = values.Number(table["theta"]),
        Refinement = Choice<RefinementKind>(table["refinement"]) ?? default,
        Coarsen = Flag(table["coarsen"]),
        MaxVertices = values.Integer(table["max_vertices"]),
        MaxLevels = values.Integer(table["max_levels"]),
        MaxSeconds = values.Number(table["max_seconds"]),
        MinSize = values.Number(table["min_size"]),
    };
}
