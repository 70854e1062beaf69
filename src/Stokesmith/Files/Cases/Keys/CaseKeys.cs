using Stokesmith.Files.Stability;
using static Stokesmith.Files.Cases.Keys.ValueShapes;

namespace Stokesmith.Files.Cases.Keys;

/// <summary>Every key of a case file. The reader's checks and the JSON Schema both come from here.</summary>
internal static class CaseKeys
{
    public static TableShape Root { get; } = new(
        new("title", Text, "The case's title in the results."),
        new("parameters", new NamedShape(AnyField, "a table of NAME = value"), "Names for formulas to use."),
        new("domain", DomainKeys.Domain, "Where the fluid is.", Required: true),
        new("fluid", FlowKeys.Fluid, "The fluid.", Required: true),
        new("flow", FlowKeys.Flow, "The equations."),
        new("boundary", new NamedShape(FlowKeys.Boundary, "[boundary.NAME] tables"), "Conditions by boundary; the rest is a wall at rest."),
        new("time", SettingKeys.InTime, "Follows the flow in time, from t = 0."),
        new("method", SettingKeys.Method, "The discretisation and its estimator."),
        new("nonlinear", SettingKeys.Nonlinear, "The nonlinear iteration."),
        new("adapt", SettingKeys.Adapt, "Tolerances, budgets and the refinement."),
        new("stability", StabilityKeys.Table, "Whether small disturbances of the steady flow grow."),
        new("quantity", new NamedShape(OutputKeys.Quantity, "[quantity.NAME] tables"), "Numbers to compute, each with its error."),
        new("line", new NamedShape(OutputKeys.Line, "[line.NAME] tables"), "Lines along which NAME.csv samples the flow."),
        new("exact", FlowKeys.Exact, "A known solution, for true errors."));
}
