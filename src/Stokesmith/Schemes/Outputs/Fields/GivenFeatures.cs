using Stokesmith.Elements.Shapes;
using Stokesmith.Elements.Values;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Flows.Data;
using Stokesmith.Flows.Fields;
using Stokesmith.Flows.Quantities;
using Stokesmith.Formulas;
using Stokesmith.Geometry;

namespace Stokesmith.Schemes.Outputs.Fields;

/// <summary>
/// Rules that follow the jumps and the narrow peaks which a formula has whatever the flow: those of its terms in the coordinates, and
/// of the viscosity and the drag.
/// </summary>
internal sealed class GivenFeatures
{
    private readonly List<ScalarData> given;
    private readonly FollowingRule?[] rules = [];

    /// <param name="degree">Of the polynomials whose products the rules integrate.</param>
    public GivenFeatures(FieldQuantity quantity, FlowProblem problem, FlowField field, FluidPart[] parts, int degree)
    {
        var mesh = field.Mesh;
        given = quantity.Formula.GivenParts().ConvertAll(part => new ScalarData(part));
        var coefficients = quantity.Formula.Uses(FlowVariable.Dissipation) ? problem.Coefficients
            : problem.Fluid.Field is { } viscosity && quantity.Formula.UsesGradient ? [viscosity.Values]
            : [];
        given.AddRange(coefficients.SelectMany(data => data.Fields).Where(data => data.ConstantValue is null));
        if (given.Count == 0 || new DataFeatures([Combined(), ScalarData.Zero]) is not { MayExist: true } features)
            return;

        if (quantity.IsOnBoundary)
        {
            var follow = features.OnSides(mesh, 2 * degree + 8);
            rules = Array.ConvertAll(parts, part => follow(BoundarySide.Of(problem, mesh, mesh.CellFacets(part.Cell)[part.Side])));
            return;
        }

        var byCell = new FollowingRule?[mesh.CellCount];
        features.FindInCells(field.Geometry, Element.Lagrange(mesh.Reference, degree), byCell);
        rules = Array.ConvertAll(parts, part => byCell[part.Cell]);
    }

    /// <summary>The rule of the part with this index; null if it needs none.</summary>
    public FollowingRule? this[int index] => rules.Length == 0 ? null : rules[index];

    /// <summary>The size of the function to which <see cref="FollowingRule.Missed"/> refers.</summary>
    public double SizeAt(Point position) => Math.Abs(Sum(position));

    // Different factors keep the features of two terms from cancelling.
    private static double Factor(int index) => Math.Sqrt(index + 1);

    private ScalarData Combined() => given.TrueForAll(each => each.Formula is not null)
        ? new ScalarData(given.Select((each, index) => Factor(index) * each.Formula!).Aggregate(Formula.Constant(0), (a, b) => a + b))
        : new ScalarData(Sum);

    private double Sum(Point position)
    {
        double sum = 0;
        for (int index = 0; index < given.Count; index++)
            sum += Factor(index) * given[index].Unchecked(position);
        return sum;
    }
}
