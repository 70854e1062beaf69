using Stokesmith.Adaptivity;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Quantities;
using Stokesmith.Flows.Settings;
using Stokesmith.Geometry;
using Stokesmith.Schemes.Outputs;

namespace Stokesmith.Files.Results;

internal static class QuantityText
{
    /// <summary>What depth or body the run's integrals refer to, and what that leaves out; null if there is nothing to say.</summary>
    public static string? OnDepth(FlowProblem problem)
    {
        string integrals = problem.Quantities.Any(quantity => quantity is IntegralQuantity { IsMean: false }) ? ", integrals" : "";
        if (problem is { Depth: { } depth, ModelError: { } error })
        {
            return $"Forces, fluxes{integrals} and flow rates are for the whole depth {ErrorText.Short(depth, 6)}. "
                + $"No error includes that of the depth-averaged model, likely about {ErrorText.Short(100 * error, 2)} %.";
        }

        if (problem.Frame.IsRound)
            return $"The flow is taken as axisymmetric about {problem.Frame.Axis.Word()}; quantities are for the whole body of revolution.";

        bool hasIntegrals = problem.Rates.Count > 0 || problem.Quantities.Any(quantity => quantity.GrowsWithDepth);
        return hasIntegrals && problem.Frame == Frame.Plane
            ? $"{(integrals == "" ? "Forces and fluxes" : "Forces, fluxes and integrals")} are per unit depth, "
                + "with no drag of a floor or a lid; for those, give domain.depth."
            : null;
    }

    /// <summary>A sentence on the Reynolds number; null for Stokes flow, in whose equations it plays no part.</summary>
    public static string? OnReynolds(RunResult result) => result.Problem.HasConvection && result.Reynolds is { } reynolds
        ? $"Reynolds number {ReynoldsNumber.Rough(reynolds.Value)} ({reynolds.Basis})."
        : null;

    /// <summary>The word for a proven error, which names the equations if they are only a model of the flow in space.</summary>
    public static string Proven(FlowProblem problem) => problem.Depth is null ? "proven" : "proven for the depth-averaged equations";

    /// <summary>The name of the pressure that is found for a flow rate.</summary>
    public static string DescribePressure(this GivenRate rate) =>
        $"{(rate.IsPeriodic ? "pressure drop to" : "pressure on")} {rate.Boundary}";

    /// <summary>The tolerance of a quantity that has one, with its unit.</summary>
    public static string ToleranceText(this Quantity quantity) => quantity.IsToleranceRelative
        ? $"{ErrorText.Short(100 * quantity.Tolerance!.Value, 3)} %"
        : ErrorText.Short(quantity.Tolerance!.Value, 3) + (quantity.Unit is { } unit ? $" {unit.Text}" : "");

    /// <summary>What a quantity is, in a few words.</summary>
    public static string Describe(this Quantity quantity, int dimension)
    {
        string Show(Point point) => point.ToString(dimension);
        return quantity switch
        {
            DerivedQuantity derived => derived.Text,
            FieldQuantity field => $"{field.Key} of {field.Text} over {field.Over ?? "the fluid"}",
            SeparationQuantity point => $"{point.Key} on {point.Boundary} nearest to {point.Near}, along {point.Direction}",
            ForceQuantity force => $"force on {force.Boundary} along {Show(force.Direction)}",
            TorqueQuantity torque when dimension == 3 =>
                $"torque on {torque.Boundary} about the axis along {Show(torque.Direction)} through {Show(torque.About)}",
            TorqueQuantity torque => $"torque on {torque.Boundary} about {torque.About}",
            AxialTorqueQuantity torque => $"torque on {torque.Boundary} about the axis",
            FluxQuantity flux => $"flux out through {flux.Boundary}",
            GroupFluxQuantity { Direction: { } direction } flux => $"flux through {flux.Group} along {Show(direction)}",
            GroupFluxQuantity flux => $"flux out of {flux.Group}",
            LineFluxQuantity flux => $"flux through the line from {Show(flux.From)} to {Show(flux.To)}, from its left to its right",
            MeanPressureQuantity mean => $"mean pressure on {mean.Boundary}",
            PressureQuantity { Minus: { } minus } pressure => $"pressure at {Show(pressure.At)} minus that at {Show(minus)}",
            PressureQuantity pressure => $"pressure at {Show(pressure.At)}",
            VelocityQuantity velocity => $"velocity at {Show(velocity.At)} along {Show(velocity.Direction)}",
            _ => $"{(quantity is StreamFunctionQuantity { Maximum: true } ? "maximum" : "minimum")} of the stream function",
        } + (quantity.Scale == 1 ? "" : $", times {ErrorText.Short(quantity.Scale, 6)}");
    }
}
