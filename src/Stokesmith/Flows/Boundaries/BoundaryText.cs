using Stokesmith.Flows.Data;
using static System.FormattableString;

namespace Stokesmith.Flows.Boundaries;

/// <summary>Boundary conditions in words.</summary>
internal static class BoundaryText
{
    /// <param name="asWritten">Gives a field's text.</param>
    public static string Describe(BoundaryCondition condition, double? depth, Func<ScalarData, string> asWritten)
    {
        string Vector(VectorData data) => $"[{string.Join(", ", data.Entries.Select(asWritten))}]";
        string backflow = condition.DampsBackflow ? ", which damps backflow" : "";
        return condition switch
        {
            { Inflow: { } inflow } => $"inlet with {Describe(inflow, depth)}",
            { Kind: BoundaryKind.Velocity } => $"velocity {Vector(condition.Velocity)}",
            { Partner: { } partner, FlowRate: { } rate } => $"periodic with {partner}, with the outward flow rate {asWritten(rate)}",
            { Partner: { } partner, Pressure.IsZero: true } => $"periodic with {partner}",
            { Partner: { } partner, Pressure.ConstantValue: { } jump } =>
                $"periodic with {partner}, where the pressure is higher by {asWritten(0 - jump)}",
            { FlowRate: { } rate } => $"outlet with the outward flow rate {asWritten(rate)}{backflow}",
            { Kind: BoundaryKind.Outlet } => $"outlet at pressure {asWritten(condition.Pressure)}{backflow}",
            { Kind: BoundaryKind.PressureInlet } => $"inlet at pressure {asWritten(condition.Pressure)}, with flow along its normal",
            { Kind: BoundaryKind.Traction } => $"traction {Vector(condition.Traction)}",
            { SlipLength: { } length } => $"slip, with the slip length {asWritten(length)}",
            _ => condition.TypeWord,
        };
    }

    /// <summary>A sentence for each inlet with a rate or a mean speed, which gives both.</summary>
    public static IEnumerable<string> OnInlets(FlowProblem problem) =>
        from condition in problem.Boundaries
        where condition.Inflow is not null
        select $"The inlet '{condition.Name}' has {Describe(condition.Inflow!, problem.Depth)}.";

    private static string Describe(Inflow inflow, double? depth) => $"{(inflow.IsUniform ? "a uniform" : "the developed")} profile, "
        + Invariant($"the flow rate {inflow.Rate * (depth ?? 1):g6} and the mean speed {inflow.Rate / inflow.Area:g6}");
}
