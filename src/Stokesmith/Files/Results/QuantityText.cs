using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Quantities;

namespace Stokesmith.Files.Results;

internal static class QuantityText
{
    /// <summary>The name of the pressure that is found for a flow rate.</summary>
    public static string DescribePressure(this GivenRate rate) =>
        $"{(rate.IsPeriodic ? "pressure drop to" : "pressure on")} {rate.Boundary}";

    /// <summary>What a quantity is, in a few words.</summary>
    public static string Describe(this Quantity quantity) => quantity switch
    {
        ForceQuantity force => $"force on {force.Boundary} along {force.Direction}",
        TorqueQuantity torque => $"torque on {torque.Boundary} about {torque.About}",
        AxialTorqueQuantity torque => $"torque on {torque.Boundary} about the axis",
        FluxQuantity flux => $"flux out through {flux.Boundary}",
        MeanPressureQuantity mean => $"mean pressure on {mean.Boundary}",
        PressureQuantity pressure => $"pressure at {pressure.At}{(pressure.Minus is { } minus ? $" minus that at {minus}" : "")}",
        VelocityQuantity velocity => $"velocity at {velocity.At} along {velocity.Direction}",
        _ => $"{(quantity is StreamFunctionQuantity { Maximum: true } ? "maximum" : "minimum")} of the stream function",
    } + (quantity.Scale == 1 ? "" : $", times {ErrorText.Short(quantity.Scale, 6)}");
}
