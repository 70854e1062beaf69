using Stokesmith.Flows;
using Stokesmith.Flows.Quantities;
using Stokesmith.Geometry;
using Stokesmith.Runtime;
using Stokesmith.Schemes.Outputs.Fields;
using Stokesmith.Schemes.Plane;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Schemes.Outputs;

internal static class QuantityValues
{
    /// <summary>The value before scaling, and the position of a point that was sought between the nodes.</summary>
    /// <param name="singularities">Those of the problem, if they are known already.</param>
    public static (double Value, Point? Position) Evaluate(this Solution solution, Quantity quantity, Singularities? singularities = null)
    {
        using var phase = PhaseClock.Time("quantities");
        var problem = solution.Problem;
        switch (quantity)
        {
            case LoadQuantity load:
                return (solution.Scheme.Load(load, solution), null);
            case IntegralQuantity integral:
                return (new FieldIntegral(integral, problem, solution.Field).Value, null);
            case ExtremumQuantity extremum:
                var peaks = new FieldPeaks(extremum, problem, solution.Field, singularities ?? Singularities.Of(problem));
                return (peaks.Value, peaks.PositionOf(peaks.Highest));
            case SeparationQuantity point:
                var zero = WallZero.Find(point, problem, solution.Field);
                return (zero?.Dot(point.Direction) ?? double.NaN, zero);
            case StreamFunctionQuantity stream:
                return OfStream(solution, stream);
            default:
                return (Functional.Of(quantity, solution.Scheme, solution.Field).Evaluate(solution), null);
        }
    }

    private static (double Value, Point? Position) OfStream(Solution solution, StreamFunctionQuantity stream)
    {
        string key = $"quantity.{stream.Name}";
        if (!StreamFunction.MayExist(solution.Problem))
            throw new InputException("only a steady plane or axisymmetric flow has a stream function", key);
        var function = StreamFunction.Of(solution.Problem, solution.Field)
            ?? throw new InputException("there is no stream function, since fluid enters or leaves through a hole", key);
        var extremum = function.Extremum(stream.Maximum, stream.BetweenNodes);
        return (extremum.Value, stream.BetweenNodes ? extremum.Position : null);
    }
}
