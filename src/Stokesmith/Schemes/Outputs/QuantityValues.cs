using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Schemes.Outputs;

internal static class QuantityValues
{
    /// <summary>The value before scaling, and the position of an extremum that was sought between the nodes.</summary>
    public static (double Value, Point? Position) Evaluate(this Solution solution, Quantity quantity)
    {
        using var phase = PhaseClock.Time("quantities");
        if (quantity is LoadQuantity load)
            return (solution.Scheme.Load(load, solution), null);
        if (quantity is not StreamFunctionQuantity stream)
            return (Functional.Of(quantity, solution.Scheme, solution.Field).Evaluate(solution), null);

        string key = $"quantity.{quantity.Name}";
        if (!StreamFunction.MayExist(solution.Problem))
            throw new InputException("only a steady plane or axisymmetric flow has a stream function", key);
        var function = StreamFunction.Of(solution.Problem, solution.Field)
            ?? throw new InputException("there is no stream function, since fluid enters or leaves through a hole", key);
        var extremum = function.Extremum(stream.Maximum, stream.BetweenNodes);
        return (extremum.Value, stream.BetweenNodes ? extremum.Position : null);
    }
}
